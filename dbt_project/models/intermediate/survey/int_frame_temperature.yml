models:
  - name: int_frame_temperature
    description: "One row per frame and year: the stratified mean over the tows that have a temperature."
    columns:
      - {name: frame_id, description: The sampling frame.}
      - {name: year, description: Calendar year.}
      - {name: tows, description: Number of tows.}
      - {name: area_nmi2, description: Area of the strata that have a temperature.}
      - {name: bottom_temp_c, description: Stratified mean bottom temperature.}
      - {name: bottom_temp_c_se, description: Its standard error.}

unit_tests:
  - name: temperature_is_weighted_by_area_over_the_tows_that_have_one
    model: int_frame_temperature
    given:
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
      rows: [{year: 2000, bottom_temp_c: 5}, {year: 2001, bottom_temp_c: 7}]
