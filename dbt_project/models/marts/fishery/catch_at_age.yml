models:
  - name: catch_at_age
    description: "One row per stock, year, component and age."
    data_tests:
      - one_row_per: {arguments: {key: [stock, year, component, age]}}
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: component, description: "Part of the catch, such as landings."}
      - {name: age, description: "Age in years; null if unknown."}
      - {name: is_plus_group, description: Whether the age includes all older fish.}
      - {name: number, description: Number of fish.}
      - {name: cv, description: Coefficient of variation.}
      - {name: weight_kg, description: Mean weight of a fish.}
      - {name: length_cm, description: Mean length.}
