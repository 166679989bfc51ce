models:
  - name: int_tow_standardised
    description: >
      One row per index and tow with a catch row: per standard tow, calibrated, and within the index's lengths.
    columns:
      - {name: index_id, description: The index.}
      - {name: tow_id, description: The tow's id.}
      - {name: year, description: Survey year.}
      - {name: stratum, description: Stratum code.}
      - {name: weight_kg, description: Weight; null if unknown.}
      - {name: number, description: "Fish, not rounded; null if unknown."}
      - {name: is_measured, description: Whether the tow has lengths.}
      - {name: needs_lengths, description: "Whether its catch depends on them, through calibration or a length range."}
      - {name: weight_filled, description: "Whether a weight of 0, or none, was filled from length-weight."}

unit_tests:
  - name: a_length_range_takes_its_share_and_an_unmeasured_tow_follows_the_others
    model: int_tow_standardised
    description: A quarter of tow A's weight and half its fish are in range. 2001 has no lengths, so it is unknown.
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, below_length_cm: 25}, {index_id: 2}]
      - input: ref('int_tow_totals')
        format: csv
        rows: |
          index_id,tow_id,year,recorded_kg,recorded_number,weight_factor,number_factor,calibrated_at_length
          1,A,2000,4,10,1,1,false
          1,B,2000,8,6,1,1,false
          1,C,2001,8,6,1,1,false
          2,C,2001,8,6,0.5,0.25,false
      - input: ref('int_tow_lengths')
        rows:
          - {index_id: 1, tow_id: A, weight_kg: 1, number: 5, in_range: true, weight_rebuilt: false}
          - {index_id: 1, tow_id: A, weight_kg: 3, number: 5, in_range: false, weight_rebuilt: false}
    expect:
      rows:
        - {index_id: 1, tow_id: A, weight_kg: 1, number: 5}
        - {index_id: 1, tow_id: B, weight_kg: 2, number: 3}
        - {index_id: 1, tow_id: C, weight_kg: null, number: null}
        - {index_id: 2, tow_id: C, weight_kg: 4, number: 1.5}
