models:
  - name: int_part_years
    description: One row per stock, year and index that is a range of another index's ages.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The part's name.}
      - {name: year, description: Survey year.}
      - {name: time_of_year, description: The fraction of the year at which the survey was made.}
      - {name: is_weighed, description: "Whether it sums the recorded weights at age, and not the numbers."}
      - {name: expansion, description: What turns a mean per tow into the part's measure.}
      - {name: per_tow, description: The mean weight or number per tow of its ages; null if unknown.}

unit_tests:
  - name: a_range_of_ages_is_summed_with_its_own_weights_or_a_curve
    model: int_part_years
    description: The curve gives 1 kg at age 0.5, 3 kg at 1.5 and 4 kg at 2.5. The fish of 2001 are of unknown age.
    given:
      - input: source('raw', 'index_parts')
        format: csv
        rows: |
          stock,index_name,whole_name,measure,min_age,max_age,prerecruit_weight_kg,recruit_weight_kg,rho,recruit_age,usual_time
          s,young,fall,weight,,0,,,,,
          s,old,fall,weight,1,,1,3,0.5,1.5,0.5
      - input: ref('index_at_age')
        format: csv
        rows: |
          stock,index_name,year,age,number_per_tow,kg_per_tow
          s,fall,2000,0,10,2
          s,fall,2000,1,5,9
          s,fall,2000,2,1,9
          s,fall,2001,,7,7
      - {input: ref('int_stratified_means'), rows: []}
      - {input: ref('stg_indices'), rows: []}
      - {input: ref('survey_index'), rows: []}
      - {input: ref('stg_index_series'), rows: []}
    expect:
      rows:
        - {index_name: young, year: 2000, per_tow: 2}
        - {index_name: old, year: 2000, per_tow: 19}
        - {index_name: young, year: 2001, per_tow: null}
        - {index_name: old, year: 2001, per_tow: null}
