models:
  - name: int_age_length_keys
    description: >
      One row per index, year, length class in the catch, and age: the age-length key with its gaps filled.
    columns:
      - {name: index_id, description: The index.}
      - {name: year, description: Survey year.}
      - {name: length_cm, description: Lower edge of the length class.}
      - {name: age, description: Age in years; older fish count as the plus age.}
      - {name: rule, description: "Where the ages came from: key, nearest length or all years."}
      - {name: fish, description: Aged fish behind the share.}
      - {name: share, description: The share of this length that has this age.}
      - {name: distance_cm, description: How far from this length the aged fish are.}

unit_tests:
  - name: gaps_take_the_nearest_length_then_all_years
    model: int_age_length_keys
    given:
      - input: source('raw', 'age_settings')
        rows: [{index_id: 1, plus_age: 3, gap_cm: 1}]
      - input: ref('int_age_key_years')
        rows: [{index_id: 1, year: 2000, key_year: 2000}]
      - input: ref('int_index_specimens')
        format: csv
        rows: |
          index_id,year,length_class,age
          1,2000,20,1
          1,2000,20,2
          1,2000,22,2
          1,2000,22,2
          1,1999,20,3
          1,1999,40,7
      - input: ref('int_length_composition')
        format: csv
        rows: |
          index_id,year,length_cm
          1,2000,20
          1,2000,21
          1,2000,45
          1,2001,20
    expect:
      rows:
        - {length_cm: 20, age: 1, share: 0.5, rule: key}
        - {length_cm: 20, age: 2, share: 0.5, rule: key}
        - {length_cm: 21, age: 1, share: 0.25, rule: nearest length}
        - {length_cm: 21, age: 2, share: 0.75, rule: nearest length}
        - {length_cm: 45, age: 3, share: 1, rule: all years}
