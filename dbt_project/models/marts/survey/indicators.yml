models:
  - name: indicators
    description: "One row per stock, indicator and year."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: indicator, description: "index, index CV, bottom temperature, recruitment, or condition by sex and size class."}
      - {name: year, description: Survey year.}
      - {name: value, description: The indicator in its own unit.}
      - {name: anomaly, description: "Its distance from the mean of all years, in standard deviations."}

unit_tests:
  - name: recruitment_is_the_number_at_one_age_standardised
    model: indicators
    description: Recruits of 0, 2 and 4 have mean 2 and standard deviation 2. The unaged year has no value.
    given:
      - input: source('raw', 'indicator_settings')
        rows: [{stock: s, index_name: fall, recruit_index: fall, recruit_age: 1}]
      - input: ref('index_at_age')
        format: csv
        rows: |
          stock,index_name,year,age,number_per_tow
          s,fall,2000,2,9
          s,fall,2001,1,2
          s,fall,2002,1,4
          s,fall,2003,,7
      - {input: ref('stock_indices'), rows: []}
      - {input: ref('bottom_temperature'), rows: []}
      - {input: ref('area_occupied'), rows: []}
      - {input: ref('fish_condition'), rows: []}
      - {input: ref('stg_indices'), rows: []}
      - {input: ref('stg_frames'), rows: []}
    expect:
      rows: [{year: 2000, anomaly: -1}, {year: 2001, anomaly: 0}, {year: 2002, anomaly: 1}]
