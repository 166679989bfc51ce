models:
  - name: int_consumption_influences
    description: "One row per stock, year, predator, season and sampling unit."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: predator, description: The predator's species code.}
      - {name: season, description: Survey season.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: influence_mt, description: Its influence on the weight eaten.}
