models:
  - name: int_consumed_age_influences
    description: "One row per stock, year, age and sampling unit."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: age, description: "Age in years; null if unknown."}
      - {name: influence, description: Its influence on the number eaten.}
