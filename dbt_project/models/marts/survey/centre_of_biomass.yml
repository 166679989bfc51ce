models:
  - name: centre_of_biomass
    description: "One row per stock, index and year."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: Survey year.}
      - {name: lat, description: Biomass-weighted mean latitude.}
      - {name: lon, description: Biomass-weighted mean longitude; below -180 if the survey crosses the date line.}
      - {name: depth_m, description: Biomass-weighted mean depth.}

unit_tests:
  - name: tows_are_weighted_by_catch_and_the_area_they_stand_for
    model: centre_of_biomass
    description: Tow A stands for 3 x 100 / 2 and tow C for 1 x 50. They lie 4 degrees apart across the date line.
    given:
      - input: ref('stg_indices')
        rows: [{stock: s, index_name: fall, has_distribution: true}]
      - input: ref('survey_tow_catch')
        format: csv
        rows: |
          stock,index_name,year,stratum,area_nmi2,weight_kg,lat,lon,depth_m
          s,fall,2000,1,100,3,40,-178,100
          s,fall,2000,1,100,0,50,-170,10
          s,fall,2000,2,50,1,44,178,
    expect:
      rows: [{lat: 41, lon: -179, depth_m: 100}]
