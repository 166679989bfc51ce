models:
  - name: biomass_by_region
    description: "One row per stock, index, year and region that was sampled."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: Survey year.}
      - {name: region, description: "The region's name in the stock file, or other."}
      - {name: area_nmi2, description: Area of its sampled strata.}
      - {name: biomass_share, description: Its share of the year's biomass.}

unit_tests:
  - name: a_regions_share_is_its_area_times_its_mean
    model: biomass_by_region
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1}]
      - input: ref('int_index_regions')
        rows: [{index_id: 1, stratum: "1", region: north}, {index_id: 1, stratum: "3", region: south}]
      - input: ref('int_frame_design')
        rows:
          - {frame_id: 1, year: 2000, stratum: "1", area_nmi2: 100}
          - {frame_id: 1, year: 2000, stratum: "2", area_nmi2: 200}
          - {frame_id: 1, year: 2000, stratum: "3", area_nmi2: 100}
      - input: ref('int_stratum_means')
        rows: [{index_id: 1, year: 2000, stratum: "1", kg_mean: 6}, {index_id: 1, year: 2000, stratum: "2", kg_mean: 1}]
    expect:
      rows:
        - {region: north, biomass_share: 0.75}
        - {region: other, biomass_share: 0.25}
        - {region: south, biomass_share: 0}
