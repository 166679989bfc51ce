models:
  - name: int_tow_catch
    description: >
      One row per index and tow with a catch row, as the estimators use it. Tows without the species have no row.
    columns:
      - {name: index_id, description: The index.}
      - {name: tow_id, description: The tow's id.}
      - {name: year, description: Survey year.}
      - {name: stratum, description: Stratum code.}
      - {name: weight_kg, description: Weight after winsorizing; null if unknown.}
      - {name: number, description: Fish after winsorizing; null if unknown.}
      - {name: influence, description: The tow's share of the year's index before winsorizing.}
      - {name: winsorizing_factor, description: What winsorizing multiplied the tow's weight and numbers by.}
      - {name: is_measured, description: Whether the tow has lengths.}
      - {name: weight_filled, description: "Whether a weight of 0, or none, was filled from length-weight."}

unit_tests:
  - name: a_tow_above_the_limit_takes_the_next_highest_catch
    model: int_tow_catch
    description: Each tow of stratum 1 stands for 50 nmi² and the tow of stratum 2 for 100, so the total is 800.
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1, measure: weight, winsorize: 0.4}]
      - input: ref('int_frame_design')
        rows:
          - {frame_id: 1, year: 2000, stratum: "1", area_nmi2: 150, tows: 3}
          - {frame_id: 1, year: 2000, stratum: "2", area_nmi2: 100, tows: 1}
      - input: ref('int_tow_standardised')
        rows:
          - {index_id: 1, tow_id: A, year: 2000, stratum: "1", weight_kg: 8, number: 80}
          - {index_id: 1, tow_id: B, year: 2000, stratum: "1", weight_kg: 4, number: 4}
          - {index_id: 1, tow_id: C, year: 2000, stratum: "2", weight_kg: 2, number: 2}
    expect:
      rows:
        - {tow_id: A, influence: 0.5, weight_kg: 4, number: 40}
        - {tow_id: B, influence: 0.25, weight_kg: 4, number: 4}
        - {tow_id: C, influence: 0.25, weight_kg: 2, number: 2}
