models:
  - name: total_mortality_by_cohort
    description: >
      One row per stock, index and year class caught at three or more recruited ages below the plus group.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: cohort, description: The year in which the fish were age 0.}
      - {name: ages, description: Ages in the catch curve. Those with no fish are left out.}
      - {name: first_age, description: The youngest of them.}
      - {name: last_age, description: The oldest of them.}
      - {name: z, description: Minus the slope of log numbers on age.}
      - {name: z_se, description: Its standard error.}

unit_tests:
  - name: a_cohort_is_followed_through_years_without_young_fish_or_the_plus_group
    model: total_mortality_by_cohort
    given:
      - input: source('raw', 'mortality_settings')
        rows: [{stock: s, index_name: fall, first_age: 2}]
      - input: ref('index_at_age')
        format: csv
        rows: |
          stock,index_name,year,age,is_plus_group,number_per_tow
          s,fall,2001,1,false,50
          s,fall,2002,2,false,1
          s,fall,2003,3,false,1
          s,fall,2004,4,false,1
          s,fall,2005,5,true,50
          s,fall,2004,2,false,9
    expect:
      rows: [{cohort: 2000, ages: 3, z: 0, z_se: 0}]
