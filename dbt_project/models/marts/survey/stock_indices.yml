models:
  - name: stock_indices
    description: One row per stock, index and year, from survey records, from index_series, or from a range of another's ages.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: Survey year.}
      - {name: value, description: "The index, in the measure that the stock file picks; null if unknown."}
      - {name: se, description: Its standard error.}
      - {name: cv, description: Its coefficient of variation.}
      - {name: source, description: "records, series if it was estimated elsewhere, or ages if it is part of another index."}
      - {name: time_of_year, description: "When the survey was made, in years from 1 January; null if unknown."}

unit_tests:
  - name: each_index_takes_its_own_measure_and_series_pass_through
    model: stock_indices
    given:
      - input: ref('stg_indices')
        rows:
          - {stock: s, index_name: a, measure: weight}
          - {stock: s, index_name: b, measure: number}
          - {stock: s, index_name: d, measure: weight, estimator: delta}
      - input: ref('survey_index')
        rows:
          - {stock: s, index_name: a, kg_per_tow: 2, kg_per_tow_se: 0.5, number_per_tow: 8, number_per_tow_se: 4}
          - {stock: s, index_name: b, kg_per_tow: 2, kg_per_tow_se: 0.5, number_per_tow: 8, number_per_tow_se: 4}
          - {stock: s, index_name: d, kg_per_tow: 2, delta_kg_per_tow: 4, delta_kg_per_tow_se: 1}
      - input: ref('stg_index_series')
        rows: [{stock: s, index_name: c, value: 3, cv: 0.5}]
      - {input: "source('raw', 'index_parts')", rows: []}
      - {input: ref('int_part_years'), rows: []}
      - {input: ref('int_part_variances'), rows: []}
    expect:
      rows:
        - {index_name: a, value: 2, se: 0.5, cv: 0.25, source: records}
        - {index_name: b, value: 8, se: 4, cv: 0.5, source: records}
        - {index_name: c, value: 3, se: 1.5, cv: 0.5, source: series}
        - {index_name: d, value: 4, se: 1, cv: 0.25, source: records}
