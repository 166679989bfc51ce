models:
  - name: int_tow_influence
    description: One row per index and tow with a catch row.
    columns:
      - {name: index_id, description: The index.}
      - {name: tow_id, description: The tow's id.}
      - {name: year, description: Survey year.}
      - {name: winsorize, description: The share above which the index reduces a tow.}
      - {name: amount, description: "The catch in the index's measure, weight or numbers."}
      - {name: influence, description: The tow's share of the year's index.}

unit_tests:
  - name: a_tows_share_is_its_catch_times_the_area_it_stands_for
    model: int_tow_influence
    description: Each tow of stratum 1 stands for 50 nmi² and the tow of stratum 2 for 100, so the total is 800.
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1, measure: weight}]
      - input: ref('int_frame_design')
        rows:
          - {frame_id: 1, year: 2000, stratum: "1", area_nmi2: 150, tows: 3}
          - {frame_id: 1, year: 2000, stratum: "2", area_nmi2: 100, tows: 1}
      - input: ref('int_tow_standardised')
        rows:
          - {index_id: 1, tow_id: A, year: 2000, stratum: "1", weight_kg: 8}
          - {index_id: 1, tow_id: B, year: 2000, stratum: "1", weight_kg: 4}
          - {index_id: 1, tow_id: C, year: 2000, stratum: "2", weight_kg: 2}
    expect:
      rows: [{tow_id: A, influence: 0.5}, {tow_id: B, influence: 0.25}, {tow_id: C, influence: 0.25}]
