models:
  - name: bottom_temperature
    description: "One row per stock, index and year with bottom temperatures."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: Survey year.}
      - {name: tows, description: Tows with a temperature.}
      - {name: area_nmi2, description: Area of the strata that have one.}
      - {name: bottom_temp_c, description: Stratified mean bottom temperature.}
      - {name: bottom_temp_c_se, description: Its standard error.}
      - {name: anomaly_c, description: Its difference from the mean of all years.}

unit_tests:
  - name: temperature_is_weighted_by_area_over_the_tows_that_have_one
    model: bottom_temperature
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1}]
      - input: ref('int_frame_strata')
        rows: [{frame_id: 1, stratum: "1", area_nmi2: 300}, {frame_id: 1, stratum: "2", area_nmi2: 100}]
      - input: ref('int_frame_tows')
        format: csv
        rows: |
          frame_id,survey,tow_id,year,stratum
          1,a,A,2000,1
          1,a,B,2000,1
          1,a,C,2000,2
          1,a,D,2001,2
      - input: ref('stg_survey_tows')
        format: csv
        rows: |
          survey,tow_id,bottom_temp_c
          a,A,4
          a,B,
          a,C,8
          a,D,7
    expect:
      rows: [{year: 2000, bottom_temp_c: 5, anomaly_c: -1}, {year: 2001, bottom_temp_c: 7, anomaly_c: 1}]
