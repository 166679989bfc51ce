models:
  - name: int_raised_lengths
    description: >
      One row per tow, species and length. Fish that were counted but not measured are shared among the tow's
      lengths.
    columns:
      - {name: survey, description: Survey name.}
      - {name: tow_id, description: The tow's id.}
      - {name: species, description: Species code.}
      - {name: length_cm, description: Length as measured.}
      - {name: number, description: Fish at this length in the whole catch.}

unit_tests:
  - name: subsamples_are_raised_to_the_count_by_sex_where_both_are_sexed
    model: int_raised_lengths
    given:
      - input: source('raw', 'length_splits')
        rows: []
      - input: ref('stg_indices')
        rows: [{species: "77"}]
      - input: ref('stg_survey_catch')
        format: csv
        rows: |
          survey,tow_id,species,sex,number
          a,BY SEX,77,male,10
          a,BY SEX,77,female,2
          a,TOGETHER,77,unknown,30
      - input: ref('stg_survey_lengths')
        format: csv
        rows: |
          survey,tow_id,species,sex,length_cm,number
          a,BY SEX,77,male,20,1
          a,BY SEX,77,female,30,1
          a,TOGETHER,77,male,20,10
          a,TOGETHER,77,female,21,10
          a,TOGETHER,77,female,,10
    expect:
      rows:
        - {tow_id: BY SEX, length_cm: 20, number: 10}
        - {tow_id: BY SEX, length_cm: 30, number: 2}
        - {tow_id: TOGETHER, length_cm: 20, number: 15}
        - {tow_id: TOGETHER, length_cm: 21, number: 15}
