models:
  - name: consumption
    description: "One row per stock, year and predator."
    data_tests:
      - one_row_per: {arguments: {key: [stock, year, predator]}}
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: predator, description: The predator's species code.}
      - {name: consumption_mt, description: "Weight eaten; null if unknown."}
      - {name: cv, description: Coefficient of variation.}
      - {name: is_imputed, description: Whether a diet comes from other years or seasons.}
