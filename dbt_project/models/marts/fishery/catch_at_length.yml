models:
  - name: catch_at_length
    description: "One row per stock, year, component and length class."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: component, description: landings or discards.}
      - {name: length_cm, description: Length class.}
      - {name: number, description: Number of fish.}
      - {name: cv, description: Coefficient of variation.}
      - {name: catch_mt, description: "Weight caught; null if unknown."}
