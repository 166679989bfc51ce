models:
  - name: stock_specimens
    description: One row per stock and fish examined in the tows of its biology's indices.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Survey year.}
      - {name: season, description: Season.}
      - {name: tow_id, description: The tow's id.}
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: year_fraction, description: "Time of year of the tow, from its date or else its season."}
      - {name: length_cm, description: Length of the fish.}
      - {name: weight_kg, description: Its weight.}
      - {name: age, description: Age in years.}
      - {name: sex, description: "male, female or unknown."}
      - {name: mature, description: Whether it is mature.}
      - {name: sample_weight, description: "For an aged fish, how many it stands for, scaled to a mean of 1 in its survey; otherwise 1."}

unit_tests:
  - name: an_aged_fish_stands_for_its_length_class_and_is_taken_once
    model: stock_specimens
    description: One fish stands for 6 and two share 6, so their weights are 1.5, 0.75 and 0.75.
    given:
      - input: ref('stg_indices')
        rows:
          - {index_id: 1, stock: s, frame_id: 1, in_biology: true}
          - {index_id: 2, stock: s, frame_id: 1, in_biology: true}
      - input: ref('stg_frames')
        rows: [{frame_id: 1, survey: a, season: fall}]
      - input: ref('stg_survey_tows')
        rows: [{survey: a, tow_id: A}]
      - input: ref('int_length_composition')
        rows:
          - {index_id: 2, year: 2000, length_cm: 20, number_per_tow: 6}
          - {index_id: 2, year: 2000, length_cm: 40, number_per_tow: 6}
      - input: ref('int_index_specimens')
        format: csv
        rows: |
          index_id,source_file,source_row,tow_id,year,length_class,age
          1,f,2,A,2000,,1
          2,f,2,A,2000,20,1
          2,f,3,A,2000,40,3
          2,f,4,A,2000,40,4
    expect:
      rows:
        - {source_row: 2, sample_weight: 1.5}
        - {source_row: 3, sample_weight: 0.75}
        - {source_row: 4, sample_weight: 0.75}
