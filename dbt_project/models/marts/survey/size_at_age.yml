models:
  - name: size_at_age
    description: "One row per stock, season, sex, decade of year classes and age."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: season, description: Season.}
      - {name: sex, description: "female, male, or all."}
      - {name: cohort_decade, description: First year of the decade in which the fish were born; null for all decades together.}
      - {name: age, description: Age in years.}
      - {name: fish, description: Aged fish.}
      - {name: tows, description: Tows that they came from.}
      - {name: length_cm, description: "Mean length, weighted for the sampling by length."}
      - {name: length_cm_se, description: "Its standard error, with tows as clusters."}

unit_tests:
  - name: tows_are_the_sampling_units
    model: size_at_age
    description: Two tows with means 20 and 24 give 22 with a standard error of 2, however many fish each has.
    given:
      - input: ref('stock_specimens')
        format: csv
        rows: |
          stock,season,year,tow_id,sex,age,length_cm,sample_weight
          s,fall,2001,A,unknown,2,20,1
          s,fall,2001,A,unknown,2,20,1
          s,fall,2001,B,unknown,2,24,2
    expect:
      rows:
        - {sex: all, cohort_decade: null, fish: 3, length_cm: 22, length_cm_se: 2}
        - {sex: all, cohort_decade: 1990, fish: 3, length_cm: 22, length_cm_se: 2}
