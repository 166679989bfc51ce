models:
  - name: total_catch
    description: One row per stock and year.
    data_tests:
      - one_row_per: {arguments: {key: [stock, year]}}
      - holds: {name: total_catch_is_in_range, arguments: {condition: catch_mt >= 0 and cv >= 0}}
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: catch_mt, description: Sum of the components; null if one of them is unknown.}
      - {name: cv, description: Its coefficient of variation; null if no component has one.}

unit_tests:
  - name: components_add_and_so_do_the_influences_of_one_unit
    description: In 2000 one tow moves landings by 18 and discards by 12. With the series' 40 that makes 50, on 400.
    model: total_catch
    given:
      - input: ref('catch_by_component')
        rows:
          - {stock: s, year: 2000, component: landings, catch_mt: 144, source: records}
          - {stock: s, year: 2000, component: discards, catch_mt: 96, source: records}
          - {stock: s, year: 2000, component: recreational, catch_mt: 160, cv: 0.25, source: series}
          - {stock: s, year: 2001, component: landings, catch_mt: 100, source: series}
          - {stock: s, year: 2002, component: landings, catch_mt: 100, source: records}
          - {stock: s, year: 2002, component: discards, source: records}
      - input: ref('int_catch_influences')
        rows:
          - {stock: s, basis: mixed, year: 2000, component: landings, sampling_unit: a, influence: 0.125}
          - {stock: s, basis: mixed, year: 2000, component: discards, sampling_unit: a, influence: 0.125}
          - {stock: s, basis: nominal, year: 2000, component: discards, sampling_unit: b, influence: 1}
      - input: source('raw', 'catch_bases')
        rows: [{stock: s, basis: mixed, is_used: true}, {stock: s, basis: nominal, is_used: false}]
    expect:
      rows:
        - {year: 2000, catch_mt: 400, cv: 0.125}
        - {year: 2001, catch_mt: 100, cv: null}
        - {year: 2002, catch_mt: null, cv: null}
