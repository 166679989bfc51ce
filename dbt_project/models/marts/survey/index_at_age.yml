models:
  - name: index_at_age
    description: >
      One row per stock, index, year and age. From records, the ages add up to survey_index, and an age with no
      row had no fish.
    data_tests:
      - one_row_per: {arguments: {key: [stock, index_name, year, age]}}
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: Survey year.}
      - {name: age, description: Age in years; null for the fish of a year with no key or no lengths.}
      - {name: is_plus_group, description: Whether the age includes all older fish.}
      - {name: number_per_tow, description: Stratified mean number at this age.}
      - {name: kg_per_tow, description: Their weight.}
      - {name: weight_kg, description: Mean weight of a fish.}
      - {name: length_cm, description: Mean length of a fish.}
      - {name: abundance, description: Swept-area number of fish.}
      - {name: biomass_mt, description: Swept-area biomass.}

unit_tests:
  - name: lengths_are_shared_among_ages_and_unaged_fish_are_kept
    model: index_at_age
    given:
      - input: source('raw', 'age_settings')
        rows: [{index_id: 1, plus_age: 2}]
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1}]
      - input: ref('int_frame_coverage')
        rows: [{frame_id: 1, year: 2000}, {frame_id: 1, year: 2001}]
      - input: ref('stg_index_at_age')
        rows: []
      - input: ref('int_length_composition')
        rows:
          - {index_id: 1, year: 2000, length_cm: 20, number_per_tow: 8, kg_per_tow: 2, mean_length_cm: 20}
          - {index_id: 1, year: 2000, length_cm: 30, number_per_tow: 4, kg_per_tow: 3, mean_length_cm: 30}
          - {index_id: 1, year: 2001, length_cm: 30, number_per_tow: 7, kg_per_tow: 7, mean_length_cm: 30}
      - input: ref('int_age_length_keys')
        rows:
          - {index_id: 1, year: 2000, length_cm: 20, age: 1, share: 0.5}
          - {index_id: 1, year: 2000, length_cm: 20, age: 2, share: 0.5}
          - {index_id: 1, year: 2000, length_cm: 30, age: 2, share: 1}
    expect:
      rows:
        - {year: 2000, age: 1, is_plus_group: false, number_per_tow: 4, weight_kg: 0.25, length_cm: 20}
        - {year: 2000, age: 2, is_plus_group: true, number_per_tow: 8, weight_kg: 0.5, length_cm: 25}
        - {year: 2001, age: null, is_plus_group: false, number_per_tow: 7, weight_kg: 1, length_cm: 30}
