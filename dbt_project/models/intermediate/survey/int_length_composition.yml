models:
  - name: int_length_composition
    description: >
      One row per index, year and length class. A year with fish but no lengths has one row with a null length.
    columns:
      - {name: index_id, description: The index.}
      - {name: year, description: Survey year.}
      - {name: length_cm, description: Lower edge of the length class.}
      - {name: number_per_tow, description: Stratified mean number in the class.}
      - {name: kg_per_tow, description: Their weight.}
      - {name: mean_length_cm, description: Their mean length as measured.}

unit_tests:
  - name: strata_are_weighted_by_area_and_the_unmeasured_follow_the_rest
    model: int_length_composition
    description: >
      Stratum 1 holds 100 x 3 fish, all of 20 cm, and stratum 2 holds 50 x 2, half of 21 and half of 22 cm. An
      unmeasured stratum brings the mean to 8. No fish was measured in 2001.
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, length_bin_cm: 2}]
      - input: ref('int_tow_catch')
        rows: [{index_id: 1, tow_id: A, winsorizing_factor: 1}, {index_id: 1, tow_id: B, winsorizing_factor: 1}]
      - input: ref('int_tow_lengths')
        format: csv
        rows: |
          index_id,tow_id,year,stratum,length_cm,number,in_range
          1,A,2000,1,20,4,true
          1,B,2000,2,21,1,true
          1,B,2000,2,22,1,true
          1,B,2000,2,50,9,false
      - input: ref('int_stratum_means')
        rows:
          - {index_id: 1, year: 2000, stratum: "1", area_nmi2: 100, number_mean: 3}
          - {index_id: 1, year: 2000, stratum: "2", area_nmi2: 50, number_mean: 2}
      - input: ref('int_stratified_means')
        rows: [{index_id: 1, year: 2000, number_per_tow: 8}, {index_id: 1, year: 2001, number_per_tow: 5}]
    expect:
      rows:
        - {year: 2000, length_cm: 20, number_per_tow: 7}
        - {year: 2000, length_cm: 22, number_per_tow: 1}
        - {year: 2001, length_cm: null, number_per_tow: 5}
