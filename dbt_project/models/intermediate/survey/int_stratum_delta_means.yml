models:
  - name: int_stratum_delta_means
    description: >
      One row per index, year, stratum and measure with a positive catch. Other sampled strata have mean 0.
    columns:
      - {name: index_id, description: The index.}
      - {name: year, description: Survey year.}
      - {name: stratum, description: Stratum code.}
      - {name: measure, description: kg or number.}
      - {name: area_nmi2, description: Area of the stratum.}
      - {name: delta_mean, description: The minimum variance unbiased mean if positive catches are lognormal.}
      - {name: delta_variance, description: Its variance; null for a single tow.}

unit_tests:
  - name: equal_or_single_positive_catches_give_the_arithmetic_answer
    model: int_stratum_delta_means
    description: >
      One catch of 1 in four tows has mean 1/4 and variance 1/16. Two in two tows have mean 1 and no variance.
      The series itself is checked against a worked value in tests/dbt_project/test_survey_cases.py.
    given:
      - input: ref('int_tow_catch')
        rows:
          - {index_id: 1, year: 2000, stratum: "1", weight_kg: 1}
          - {index_id: 1, year: 2000, stratum: "1", weight_kg: 0}
          - {index_id: 1, year: 2000, stratum: "2", weight_kg: 1}
          - {index_id: 1, year: 2000, stratum: "2", weight_kg: 1}
      - input: ref('int_stratum_means')
        rows: [{index_id: 1, year: 2000, stratum: "1", kg_tows: 4}, {index_id: 1, year: 2000, stratum: "2", kg_tows: 2}]
    expect:
      rows:
        - {stratum: "1", delta_mean: 0.25, delta_variance: 0.0625}
        - {stratum: "2", delta_mean: 1, delta_variance: 0}
