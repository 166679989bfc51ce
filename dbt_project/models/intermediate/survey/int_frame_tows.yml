models:
  - name: int_frame_tows
    description: One row per sampling frame and valid tow.
    data_tests:
      - one_row_per: {arguments: {key: [frame_id, tow_id]}}
    columns:
      - {name: frame_id, description: The sampling frame.}
      - {name: survey, description: Survey name.}
      - {name: tow_id, description: The tow's id.}
      - {name: year, description: Survey year.}
      - {name: stratum, description: Stratum code.}
      - {name: vessel, description: Vessel code.}
      - {name: time_of_year, description: "The years from 1 January of the survey year to noon on the tow's date."}
      - {name: effort, description: Effort in standard tows.}

unit_tests:
  - name: a_frame_holds_only_valid_tows_of_its_season_years_and_strata
    model: int_frame_tows
    given:
      - input: ref('stg_frames')
        rows: [{frame_id: 1, survey: a, season: fall, first_year: 2000, last_year: 2001}]
      - input: ref('int_frame_strata')
        rows: [{frame_id: 1, stratum: "1"}]
      - input: ref('stg_survey_tows')
        format: csv
        rows: |
          survey,tow_id,year,season,stratum,valid
          a,KEPT,2001,fall,1,true
          a,TORN NET,2001,fall,1,false
          a,SPRING,2001,spring,1,true
          a,LATER,2002,fall,1,true
          a,OUTSIDE,2001,fall,2,true
          b,OTHER SURVEY,2001,fall,1,true
    expect:
      rows: [{tow_id: KEPT, effort: 1}]
