models:
  - name: total_mortality_by_period
    description: "One row per stock, index and period named in the stock file."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: first_year, description: First year of the period.}
      - {name: last_year, description: Last year of the period.}
      - {name: years_used, description: Its years that have two consecutive surveys.}
      - {name: z, description: Total mortality from the pooled numbers.}
      - {name: f, description: Z less the natural mortality in the stock file.}
      - {name: geometric_mean_z, description: Over the stock's indices that have this period; null unless all their Z are positive.}

unit_tests:
  - name: numbers_are_pooled_before_the_ratio_is_taken
    model: total_mortality_by_period
    description: (6 + 10) / (6 + 2) = 2, and ln 2 = 0.693.
    given:
      - input: source('raw', 'mortality_periods')
        rows: [{stock: s, index_name: fall, first_year: 2000, last_year: 2002}]
      - input: ref('int_annual_survival')
        rows:
          - {stock: s, index_name: fall, year: 2000, recruited: 6, survivors: 6}
          - {stock: s, index_name: fall, year: 2001, recruited: 10, survivors: 2}
          - {stock: s, index_name: fall, year: 2003, recruited: 99, survivors: 1}
    expect:
      rows: [{years_used: 2, z: 0.6931471805599453}]
