models:
  - name: survey_index_by_stratum
    description: "One row per stock, index, year and sampled stratum."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: Survey year.}
      - {name: stratum, description: Stratum code as typed in survey_strata.}
      - {name: area_nmi2, description: Area of the stratum.}
      - {name: tows, description: Valid tows.}
      - {name: kg_per_tow, description: Mean weight per standard tow.}
      - {name: kg_per_tow_se, description: Its standard error; null for a single tow.}
      - {name: number_per_tow, description: Mean number per standard tow.}
      - {name: number_per_tow_se, description: Its standard error; null for a single tow.}
      - {name: biomass_mt, description: Swept-area biomass.}
      - {name: abundance, description: Swept-area number of fish.}
