models:
  - name: catch_at_length
    description: "One row per stock, year, component and length class."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: component, description: landings or discards.}
      - {name: length_cm, description: Length class.}
      - {name: number, description: Number of fish.}
      - {name: cv, description: Coefficient of variation.}
      - {name: catch_mt, description: "Weight caught; null if unknown."}
