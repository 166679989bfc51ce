models:
  - name: total_catch
    description: One row per stock and year.
    data_tests:
      - one_row_per: {arguments: {key: [stock, year]}}
      - holds: {name: total_catch_is_in_range, arguments: {condition: catch_mt >= 0 and cv >= 0}}
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: catch_mt, description: Sum of the components; null if one of them is unknown.}
      - {name: cv, description: Its coefficient of variation; null if no component has one.}

unit_tests:
  - name: components_add_and_so_do_their_variances
    description: In 2000 the standard errors 0, 30 and 40 combine to 50, on a total of 400.
    model: total_catch
    given:
      - input: ref('catch_by_component')
        rows:
          - {stock: s, year: 2000, component: landings, catch_mt: 180}
          - {stock: s, year: 2000, component: discards, catch_mt: 60, cv: 0.5}
          - {stock: s, year: 2000, component: recreational, catch_mt: 160, cv: 0.25}
          - {stock: s, year: 2001, component: landings, catch_mt: 100}
          - {stock: s, year: 2002, component: landings, catch_mt: 100}
          - {stock: s, year: 2002, component: discards}
    expect:
      rows:
        - {year: 2000, catch_mt: 400, cv: 0.125}
        - {year: 2001, catch_mt: 100, cv: null}
        - {year: 2002, catch_mt: null, cv: null}
