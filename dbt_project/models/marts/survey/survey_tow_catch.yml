models:
  - name: survey_tow_catch
    description: "One row per stock, index and valid tow, with its catch as the estimators use it."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: Survey year.}
      - {name: tow_id, description: The tow's id.}
      - {name: stratum, description: Stratum code as typed in survey_strata.}
      - {name: area_nmi2, description: Area of the stratum; 1 where strata have equal weight.}
      - {name: lat, description: Decimal degrees north.}
      - {name: lon, description: Decimal degrees east.}
      - {name: depth_m, description: Bottom depth.}
      - {name: bottom_temp_c, description: Bottom temperature.}
      - {name: salinity, description: Bottom salinity.}
      - {name: weight_kg, description: "Weight per standard tow, calibrated and winsorized; null if unknown."}
      - {name: number, description: The same for numbers.}
      - {name: influence, description: The tow's share of the year's index before winsorizing.}
      - {name: winsorizing_factor, description: What winsorizing multiplied the catch by.}
      - {name: weight_filled, description: "Whether a weight of 0, or none, was filled from length-weight."}
      - {name: is_measured, description: Whether the tow has lengths.}
