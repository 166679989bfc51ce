models:
  - name: int_age_key_years
    description: >
      One row per index, year and year whose aged fish make its age-length key. A year with no row is not aged.
    columns:
      - {name: index_id, description: The index.}
      - {name: year, description: Survey year.}
      - {name: key_year, description: A year in which fish were aged.}

unit_tests:
  - name: keys_are_pooled_borrowed_or_taken_from_the_nearest_year
    model: int_age_key_years
    given:
      - input: source('raw', 'age_settings')
        rows:
          - {index_id: 1, pool_years: 0, unaged_years: unknown}
          - {index_id: 2, pool_years: 1, unaged_years: nearest_year}
      - input: source('raw', 'borrowed_keys')
        rows: [{index_id: 1, year: 1974, key_year: 1972}]
      - input: ref('int_index_specimens')
        rows:
          - {index_id: 1, year: 1972, age: 1}
          - {index_id: 1, year: 1973, age: 1}
          - {index_id: 2, year: 1972, age: 1}
          - {index_id: 2, year: 1973, age: 1}
      - input: ref('int_stratified_means')
        rows:
          - {index_id: 1, year: 1973}
          - {index_id: 1, year: 1974}
          - {index_id: 1, year: 1975}
          - {index_id: 2, year: 1973}
      - input: ref('int_catch_by_half')
        rows: [{index_id: 2, year: 1980}]
    expect:
      rows:
        - {index_id: 1, year: 1973, key_year: 1973}
        - {index_id: 1, year: 1974, key_year: 1972}
        - {index_id: 2, year: 1973, key_year: 1972}
        - {index_id: 2, year: 1973, key_year: 1973}
        - {index_id: 2, year: 1980, key_year: 1973}
