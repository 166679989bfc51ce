models:
  - name: consumption
    description: "One row per stock, year and predator."
    data_tests:
      - one_row_per: {arguments: {key: [stock, year, predator]}}
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: predator, description: The predator's species code.}
      - {name: consumption_mt, description: "Weight eaten, of prey from `first_age` on; null if unknown."}
      - {name: cv, description: Coefficient of variation.}
      - {name: is_imputed, description: Whether a diet comes from other years or seasons.}
      - {name: all_ages_mt, description: "Weight eaten, with the prey under `first_age`; null if unknown."}
