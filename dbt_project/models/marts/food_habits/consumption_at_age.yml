models:
  - name: consumption_at_age
    description: "One row per stock, year and age."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: age, description: "Age in years; null if unknown."}
      - {name: is_plus_group, description: Whether the age includes all older fish.}
      - {name: number, description: Number of fish.}
      - {name: cv, description: Coefficient of variation.}
      - {name: consumption_mt, description: "Weight eaten; null if unknown."}
      - {name: weight_kg, description: Mean weight of a fish.}
      - {name: prey_measured, description: Prey measured in the year itself.}
