models:
  - name: int_counted_influences
    description: "One row per stock, year, predator and sampling unit."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: predator, description: The predator's species code.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: influence_mt, description: Its influence on the weight that counts.}
