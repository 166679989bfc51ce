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
      - {name: biomass_mt, description: Swept-area biomass of the strata sampled; null without a swept area.}
      - {name: biomass_mt_se, description: Its standard error.}
      - {name: abundance, description: Swept-area number of fish in the strata sampled.}
      - {name: abundance_se, description: Its standard error.}
      - {name: strata, description: Strata sampled.}
      - {name: single_tow_strata, description: Strata with one tow.}
      - {name: area_nmi2, description: Area of the strata sampled.}
      - {name: area_sampled_fraction, description: That area over the area of all the index's strata.}
      - {name: tows_without_weight, description: Tows left out of the mean weight because theirs is unknown.}
      - {name: tows_without_number, description: Tows left out of the mean number because theirs is unknown.}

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
      - input: ref('int_stratified_means')
        rows:
          - {index_id: 1, year: 2000, kg_per_tow: 2, kg_per_tow_se: 0.5, number_per_tow: 10, number_per_tow_se: 1}
          - {index_id: 2, year: 2000, kg_per_tow: 2, kg_per_tow_se: 0.5, number_per_tow: 10, number_per_tow_se: 1}
    expect:
      rows:
        - {index_name: swept, biomass_mt: 8, biomass_mt_se: 2, abundance: 40000, abundance_se: 4000}
        - {index_name: relative, biomass_mt: null, biomass_mt_se: null, abundance: null, abundance_se: null}
