models:
  - name: int_annual_survival
    description: "One row per stock, index and pair of consecutive survey years."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: The year that most of the interval falls in.}
      - {name: recruited, description: "Fish of the first recruited age and older, in the earlier survey."}
      - {name: survivors, description: "Fish one age older, in the later survey."}
      - {name: natural_mortality, description: M from the stock file.}

unit_tests:
  - name: a_fall_survey_measures_the_later_year_and_gaps_break_the_chain
    model: int_annual_survival
    given:
      - input: source('raw', 'mortality_settings')
        rows: [{stock: s, index_name: fall, first_age: 2, year_offset: 1}]
      - input: ref('index_at_age')
        format: csv
        rows: |
          stock,index_name,year,age,number_per_tow
          s,fall,2000,1,99
          s,fall,2000,2,6
          s,fall,2000,3,2
          s,fall,2001,2,99
          s,fall,2001,3,4
          s,fall,2002,,50
          s,fall,2003,3,1
    expect:
      rows: [{year: 2001, recruited: 8, survivors: 4}]
