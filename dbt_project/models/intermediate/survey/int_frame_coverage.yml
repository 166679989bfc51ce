models:
  - name: int_frame_coverage
    description: One row per sampling frame and year that was surveyed.
    columns:
      - {name: frame_id, description: The sampling frame.}
      - {name: year, description: Survey year.}
      - {name: tows, description: Valid tows.}
      - {name: strata, description: Strata sampled.}
      - {name: single_tow_strata, description: Strata with one tow.}
      - {name: single_tow_squared_area, description: "The sum of their squared areas, which weights a borrowed variance."}
      - {name: area_nmi2, description: Area of the strata sampled.}
      - {name: equal_weights, description: "Whether the strata have no areas, and each counts as 1."}
      - {name: area_sampled_fraction, description: That area over the area of all the frame's strata.}
      - {name: time_of_year, description: The median of the dated tows' times.}

unit_tests:
  - name: an_unsampled_stratum_lowers_the_share_of_area_sampled
    model: int_frame_coverage
    given:
      - input: ref('int_frame_strata')
        rows: [{frame_id: 1, area_nmi2: 100}, {frame_id: 1, area_nmi2: 300},
               {frame_id: 1, area_nmi2: 900, first_year: 2002}]
      - input: ref('int_frame_tows')
        rows: [{frame_id: 1, year: 2000}, {frame_id: 1, year: 2001}]
      - input: ref('int_frame_design')
        rows:
          - {frame_id: 1, year: 2000, area_nmi2: 100, tows: 2}
          - {frame_id: 1, year: 2000, area_nmi2: 300, tows: 1}
          - {frame_id: 1, year: 2001, area_nmi2: 100, tows: 2}
    expect:
      rows:
        - {year: 2000, tows: 3, single_tow_strata: 1, area_sampled_fraction: 1}
        - {year: 2001, tows: 2, single_tow_strata: 0, area_sampled_fraction: 0.25}
