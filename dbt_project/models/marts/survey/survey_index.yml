models:
  - name: survey_index
    description: One row per stock, index and year, estimated from survey records.
    data_tests:
      - one_row_per: {arguments: {key: [stock, index_name, year]}}
      - holds:
          name: survey_index_is_in_range
          arguments:
            condition: >
              kg_per_tow >= 0 and number_per_tow >= 0 and positive_tows <= tows
              and area_sampled_fraction > 0 and area_sampled_fraction <= 1
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's key in the stock file.}
      - {name: year, description: Survey year.}
      - {name: tows, description: Valid tows.}
      - {name: positive_tows, description: Tows that caught the species.}
      - {name: kg_per_tow, description: "Stratified mean weight per standard tow, calibrated."}
      - {name: kg_per_tow_se, description: Its standard error.}
      - {name: number_per_tow, description: "Stratified mean number per standard tow, calibrated."}
      - {name: number_per_tow_se, description: Its standard error.}
      - {name: kg_degrees_of_freedom, description: "Satterthwaite's, for a t interval of the mean weight."}
      - {name: number_degrees_of_freedom, description: The same for the mean number.}
      - {name: delta_kg_per_tow, description: Stratified delta mean (Pennington 1983) of weight per tow.}
      - {name: delta_kg_per_tow_se, description: Its standard error.}
      - {name: delta_number_per_tow, description: Stratified delta mean of number per tow.}
      - {name: delta_number_per_tow_se, description: Its standard error.}
      - {name: mean_weight_kg, description: Weight per tow over number per tow.}
      - {name: mean_weight_kg_se, description: Its standard error; null if a weight or count is unknown.}
      - {name: biomass_mt, description: Swept-area biomass of the strata sampled; null without a swept area.}
      - {name: biomass_mt_se, description: Its standard error.}
      - {name: abundance, description: Swept-area number of fish in the strata sampled.}
      - {name: abundance_se, description: Its standard error.}
      - {name: strata, description: Strata sampled.}
      - {name: single_tow_strata, description: Strata with one tow.}
      - {name: area_nmi2, description: Area of the strata sampled; empty where strata have equal weight.}
      - {name: area_sampled_fraction, description: That area over the area of all the index's strata.}
      - {name: tows_without_weight, description: Tows left out of the mean weight because theirs is unknown.}
      - {name: tows_without_number, description: Tows left out of the mean number because theirs is unknown.}
      - {name: time_of_year, description: "The median date of the tows, in years from 1 January; null if none has a date."}

unit_tests:
  - name: swept_area_totals_expand_the_mean_to_the_area_sampled
    description: 500 nmi² hold 4,000 tows of 0.125 nmi², so 2 kg a tow is 8 mt.
    model: survey_index
    given:
      - input: ref('stg_indices')
        rows:
          - {index_id: 1, index_name: swept, frame_id: 1, swept_area_nmi2: 0.125}
          - {index_id: 2, index_name: relative, frame_id: 1}
      - input: ref('int_frame_coverage')
        rows: [{frame_id: 1, year: 2000, area_nmi2: 500}]
      - input: ref('int_stratum_delta_means')
        rows: []
      - input: ref('int_stratified_means')
        rows:
          - {index_id: 1, year: 2000, kg_per_tow: 2, kg_per_tow_se: 0.5, number_per_tow: 10, number_per_tow_se: 1}
          - {index_id: 2, year: 2000, kg_per_tow: 2, kg_per_tow_se: 0.5, number_per_tow: 10, number_per_tow_se: 1}
    expect:
      rows:
        - {index_name: swept, biomass_mt: 8, biomass_mt_se: 2, abundance: 40000, abundance_se: 4000}
        - {index_name: relative, biomass_mt: null, biomass_mt_se: null, abundance: null, abundance_se: null}

  - name: delta_means_are_weighted_by_area_like_arithmetic_ones
    model: survey_index
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1}]
      - input: ref('int_frame_coverage')
        rows: [{frame_id: 1, year: 2000}]
      - input: ref('int_stratum_delta_means')
        rows:
          - {index_id: 1, year: 2000, measure: kg, area_nmi2: 100, delta_mean: 6, delta_variance: 9}
          - {index_id: 1, year: 2000, measure: kg, area_nmi2: 200, delta_mean: 3, delta_variance: 4}
      - input: ref('int_stratified_means')
        rows: [{index_id: 1, year: 2000, kg_area: 400}]
    expect:
      rows: [{delta_kg_per_tow: 3, delta_kg_per_tow_se: 1.25, delta_number_per_tow: null}]
