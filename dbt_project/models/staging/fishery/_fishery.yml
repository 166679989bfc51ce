models:
  - name: stg_catch_series
    description: One row per stock, year and component of catch estimated elsewhere.
    data_tests:
      - listed_once:
          arguments: {key: [stock, year, component], what: "{component} of {stock} in {year}"}
      - has_stock_file: {config: {severity: warn}}
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: stock, description: The stock's id.}
      - name: year
        description: Calendar year.
        data_tests: [within: {arguments: {at_least: 1500, at_most: 2200, advice: Write it in four digits.}}]
      - {name: component, description: "Part of the catch, such as landings."}
      - name: catch_mt
        description: Catch; null if unknown.
        data_tests: [within: {arguments: {at_least: 0, advice: Leave an unknown catch empty.}}]
      - name: cv
        description: Coefficient of variation.
        data_tests: [within: {arguments: {at_least: 0, at_most: 10, advice: Write 25% as 0.25.}}]
