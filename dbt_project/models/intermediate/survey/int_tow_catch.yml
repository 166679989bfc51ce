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
      - {name: winsorizing_factor, description: What winsorizing multiplied the tow's weight and numbers by.}
      - {name: is_measured, description: Whether the tow has lengths.}
      - {name: weight_filled, description: "Whether a weight of 0, or none, was filled from length-weight."}

unit_tests:
  - name: a_tow_above_the_limit_takes_the_next_highest_catch
    model: int_tow_catch
    given:
      - input: ref('int_tow_influence')
        rows:
          - {index_id: 1, tow_id: A, year: 2000, winsorize: 0.4, amount: 8, influence: 0.5}
          - {index_id: 1, tow_id: B, year: 2000, winsorize: 0.4, amount: 4, influence: 0.25}
          - {index_id: 1, tow_id: C, year: 2000, winsorize: 0.4, amount: 2, influence: 0.25}
      - input: ref('int_tow_standardised')
        rows: [{index_id: 1, tow_id: A, weight_kg: 8, number: 80}, {index_id: 1, tow_id: B, weight_kg: 4, number: 4}]
    expect:
      rows: [{tow_id: A, weight_kg: 4, number: 40}, {tow_id: B, weight_kg: 4, number: 4}]
