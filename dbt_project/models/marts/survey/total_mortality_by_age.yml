models:
  - name: total_mortality_by_age
    description: One row per stock, index, year and recruited age whose year class was caught in both surveys, below the plus group.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: The year that the interval between the surveys counts as.}
      - {name: age, description: The age in the earlier survey.}
      - {name: z, description: Total mortality. Sampling error can make it negative.}
      - {name: f, description: Z less the natural mortality in the stock file.}
      - {name: mean_z, description: The mean Z of this age over all years.}

unit_tests:
  - name: a_year_class_is_followed_for_a_year_but_not_into_the_plus_group
    model: total_mortality_by_age
    given:
      - input: source('raw', 'mortality_settings')
        rows: [{stock: s, index_name: fall, first_age: 1, natural_mortality: 0.5, year_offset: 1}]
      - input: ref('index_at_age')
        format: csv
        rows: |
          stock,index_name,year,age,is_plus_group,number_per_tow
          s,fall,2000,0,false,9
          s,fall,2000,1,false,4
          s,fall,2000,2,false,2
          s,fall,2001,1,false,3
          s,fall,2001,2,false,4
          s,fall,2001,3,true,1
    expect:
      rows: [{year: 2001, age: 1, z: 0, f: -0.5}]
