models:
  - name: int_stratified_means
    description: >
      One row per index and year: the stratified mean and its standard error (Cochran 1977), with no finite
      population correction. A stratum with one tow adds the variance that the index's rule gives it.
    columns:
      - {name: index_id, description: The index.}
      - {name: year, description: Survey year.}
      - {name: kg_per_tow, description: Stratified mean weight per standard tow.}
      - {name: kg_per_tow_se, description: Its standard error.}
      - {name: number_per_tow, description: Stratified mean number per standard tow.}
      - {name: number_per_tow_se, description: Its standard error.}
      - {name: kg_degrees_of_freedom, description: "Satterthwaite's, for a t interval of the mean weight."}
      - {name: number_degrees_of_freedom, description: The same for the mean number.}
      - {name: mean_weight_kg, description: Weight per tow over number per tow.}
      - {name: mean_weight_kg_se, description: Its standard error; null if a weight or count is unknown.}
      - {name: kg_area, description: Area that the mean weight stands for; null if that mean is unknown.}
      - {name: number_area, description: The same for the mean number.}
      - {name: positive_tows, description: Tows that caught the species.}
      - {name: tows_without_weight, description: Tows left out of the mean weight because theirs is unknown.}
      - {name: tows_without_number, description: Tows left out of the mean number because theirs is unknown.}

unit_tests:
  - name: strata_are_weighted_by_area_and_a_single_tow_adds_no_variance
    description: >
      2000 has equal strata with tows of 2 and 4, and 10: mean 6.5, variance 0.5² x 1. Its second stratum has
      no count, so the first stands for the number. In 2001 a quarter of the area holds a mean of 8 and the
      rest caught nothing, and no count is known. In 2002 nothing was caught.
    model: int_stratified_means
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1}]
      - input: ref('int_frame_coverage')
        rows:
          - {frame_id: 1, year: 2000, area_nmi2: 200}
          - {frame_id: 1, year: 2001, area_nmi2: 400}
          - {frame_id: 1, year: 2002, area_nmi2: 400}
      - input: ref('int_stratum_means')
        rows:
          - {index_id: 1, year: 2000, area_nmi2: 100, kg_mean: 3, kg_mean_variance: 1, kg_unrecorded: 0,
             number_mean: 7, number_unrecorded: 0}
          - {index_id: 1, year: 2000, area_nmi2: 100, kg_mean: 10, kg_unrecorded: 0, number_unrecorded: 1}
          - {index_id: 1, year: 2001, area_nmi2: 100, kg_mean: 8, kg_mean_variance: 16, kg_unrecorded: 0,
             number_mean: 0, number_unrecorded: 1}
    expect:
      rows:
        - {year: 2000, kg_per_tow: 6.5, kg_per_tow_se: 0.5, number_per_tow: 7}
        - {year: 2001, kg_per_tow: 2, kg_per_tow_se: 1, number_per_tow: null}
        - {year: 2002, kg_per_tow: 0, kg_per_tow_se: 0, number_per_tow: 0}

  - name: a_single_tow_stratum_can_borrow_the_variance_or_the_cv_of_the_others
    description: >
      The first stratum has 5 tows, mean 4 and s² = 20, so s²/n = 4 and CV² = 1.25. The second, of the same area,
      has one tow of 12. Borrowing gives it s² = 20 or 1.25 x 144 = 180.
    model: int_stratified_means
    given:
      - input: ref('stg_indices')
        rows:
          - {index_id: 1, frame_id: 1, single_tow_rule: borrow_variance}
          - {index_id: 2, frame_id: 1, single_tow_rule: borrow_cv}
      - input: ref('int_frame_coverage')
        rows: [{frame_id: 1, year: 2000, area_nmi2: 2, tows: 6, strata: 2, single_tow_squared_area: 1}]
      - input: ref('int_stratum_means')
        format: csv
        rows: |
          index_id,year,area_nmi2,kg_tows,kg_mean,kg_mean_variance,kg_unrecorded
          1,2000,1,5,4,4,0
          1,2000,1,1,12,,0
          2,2000,1,5,4,4,0
          2,2000,1,1,12,,0
    expect:
      rows:
        - {index_id: 1, kg_per_tow_se: 2.449489742783178, kg_degrees_of_freedom: 4}  # sqrt(24) / 2
        - {index_id: 2, kg_per_tow_se: 6.782329983125268, kg_degrees_of_freedom: 4}  # sqrt(184) / 2
