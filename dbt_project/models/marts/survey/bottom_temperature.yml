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
