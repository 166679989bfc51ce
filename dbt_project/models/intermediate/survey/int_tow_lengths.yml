models:
  - name: int_tow_lengths
    description: >
      One row per index, tow and length, per standard tow and calibrated. Weight is rebuilt from length-weight
      where the tow is calibrated at length or its weight of 0 is filled; otherwise the recorded weight is shared
      among the lengths.
    columns:
      - {name: index_id, description: The index.}
      - {name: tow_id, description: The tow's id.}
      - {name: year, description: Survey year.}
      - {name: stratum, description: Stratum code.}
      - {name: length_cm, description: Length as measured.}
      - {name: in_range, description: Whether the index counts fish of this length.}
      - {name: weight_rebuilt, description: Whether the weight comes from the length-weight relation.}
      - {name: number, description: Fish at this length.}
      - {name: weight_kg, description: Their weight.}

unit_tests:
  - name: factors_apply_at_length_and_weight_is_rebuilt_or_shared
    model: int_tow_lengths
    description: >
      With weight = length squared, tow A's 4 fish of 2 cm weigh 16 and are halved; its fish of 5 cm takes the
      factor of 3 cm. Tow B's 10 kg are shared 1 to 4. Tow C's weight of 0 is filled.
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1, species: "77", fill_zero_weights: true, below_length_cm: 5}]
      - input: ref('stg_frames')
        rows: [{frame_id: 1, survey: a}]
      - input: ref('int_index_length_weight')
        rows: [{index_id: 1, log_a: 0, b: 2}]
      - input: ref('int_tow_totals')
        format: csv
        rows: |
          index_id,tow_id,year,vessel,recorded_kg,weight_factor,number_factor,calibrated_at_length
          1,A,2009,HB,99,1,1,true
          1,B,2009,AL,10,1,1,false
          1,C,2009,AL,0,0.5,0.5,false
      - input: ref('int_raised_lengths')
        format: csv
        rows: |
          survey,tow_id,species,length_cm,number
          a,A,77,2,4
          a,A,77,5,1
          a,B,77,1,1
          a,B,77,2,1
          a,C,77,3,2
      - input: ref('int_calibration_matches')
        format: csv
        rows: |
          index_id,year,vessel,length_cm,from_length_cm,to_length_cm,weight_multiplier,number_multiplier
          1,2009,HB,2,,2.5,0.5,0.5
          1,2009,HB,3,2.5,,0.25,0.25
    expect:
      rows:
        - {tow_id: A, length_cm: 2, number: 2, weight_kg: 8, in_range: true}
        - {tow_id: A, length_cm: 5, number: 0.25, weight_kg: 6.25, in_range: false}
        - {tow_id: B, length_cm: 1, number: 1, weight_kg: 2, in_range: true}
        - {tow_id: B, length_cm: 2, number: 1, weight_kg: 8, in_range: true}
        - {tow_id: C, length_cm: 3, number: 1, weight_kg: 9, in_range: true}
