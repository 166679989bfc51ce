models:
  - name: int_measured_prey
    description: "One row per stock, season, year, tow and length of its fish in the stomachs of its predators."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: season, description: Survey season.}
      - {name: key_index_id, description: The index whose age-length key serves.}
      - {name: year, description: Calendar year.}
      - {name: length_cm, description: Length class.}
      - {name: fish, description: Number of fish measured.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
