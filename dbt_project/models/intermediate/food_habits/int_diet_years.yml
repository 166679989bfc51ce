models:
  - name: int_diet_years
    description: "One row per stock and year from its first stomachs to its last, with the first year of its block."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: years_in, description: Years since the first stomachs.}
      - {name: block, description: First year of the block.}
