models:
  - name: natural_mortality_at_age
    description: "One row per stock, year and age for which natural mortality is supplied."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: age, description: Age in years.}
      - {name: natural_mortality, description: Instantaneous rate per year.}
