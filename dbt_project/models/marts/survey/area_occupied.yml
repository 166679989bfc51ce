models:
  - name: area_occupied
    description: One row per stock, index and year, over the strata sampled that year.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: Survey year.}
      - {name: occupied_share, description: The share of the area in which a tow catches the species.}
      - {name: occupied_share_se, description: Its standard error. A stratum with one tow adds no variance.}
      - {name: core_share, description: The smallest share of the area that holds 95% of the biomass; null if none was caught.}
      - {name: occupied_nmi2, description: The area occupied; null if the strata have no areas.}
      - {name: occupied_nmi2_se, description: Its standard error.}
      - {name: core_nmi2, description: The smallest area that holds 95% of the biomass.}

unit_tests:
  - name: tows_stand_for_their_share_of_the_stratum
    model: area_occupied
    description: Two of four tows catch 9 kg and 1 kg. The first and half of the second hold 95%. 2001 has no catch.
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1, has_distribution: true}]
      - input: ref('int_frame_design')
        rows: [{frame_id: 1, year: 2000, stratum: a, area_nmi2: 400, tows: 4}]
      - input: ref('int_frame_coverage')
        rows: [{frame_id: 1, year: 2000, area_nmi2: 400}, {frame_id: 1, year: 2001, area_nmi2: 400}]
      - input: ref('int_tow_catch')
        rows: [{index_id: 1, year: 2000, stratum: a, weight_kg: 9}, {index_id: 1, year: 2000, stratum: a, weight_kg: 1}]
    expect:
      rows:
        - {year: 2000, occupied_share: 0.5, occupied_nmi2: 200, core_nmi2: 150}
        - {year: 2001, occupied_share: 0, occupied_nmi2: 0, core_nmi2: null}
