models:
  - name: int_frame_design
    description: One row per sampling frame, year and stratum that was sampled.
    columns:
      - {name: frame_id, description: The sampling frame.}
      - {name: year, description: Survey year.}
      - {name: stratum, description: Stratum code.}
      - {name: area_nmi2, description: Area of the stratum.}
      - {name: equal_weights, description: "Whether the strata have no areas, and each counts as 1."}
      - {name: tows, description: "Valid tows, with or without a catch."}
