models:
  - name: fish_condition
    description: "One row per stock, season, sex, size class and year with weighed fish."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: season, description: Season.}
      - {name: sex, description: "male, female or unknown."}
      - {name: size_class, description: The size class.}
      - {name: year, description: Survey year.}
      - {name: fish, description: Fish weighed.}
      - {name: fulton_k, description: Mean of 100 x weight in grams over the cube of length in cm.}
      - {name: anomaly, description: Its difference from the mean of all years.}

unit_tests:
  - name: years_count_equally_in_the_anomaly
    model: fish_condition
    given:
      - input: source('raw', 'condition_classes')
        rows: [{stock: s, size_class: large, min_length_cm: 50, below_length_cm: 200}]
      - input: ref('stock_specimens')
        format: csv
        rows: |
          stock,season,sex,year,length_cm,weight_kg
          s,fall,female,2000,100,5
          s,fall,female,2000,100,5
          s,fall,female,2001,100,10
          s,fall,female,2001,10,1
    expect:
      rows: [{year: 2000, fulton_k: 0.5, anomaly: -0.25}, {year: 2001, fulton_k: 1, anomaly: 0.25}]
