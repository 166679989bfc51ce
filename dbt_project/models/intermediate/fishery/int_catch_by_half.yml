models:
  - name: int_catch_by_half
    description: "One row per stock, basis, year, half, component and category: a weight that length samples are raised to."
    columns:
      - {name: cell_id, description: Numbers the cells.}
      - {name: stock, description: The stock's id.}
      - {name: basis, description: "nominal for the stock's own codes, mixed with the look-alike, or depth for the share at depth."}
      - {name: year, description: Calendar year.}
      - {name: half, description: "Half of the year; 0 if unknown."}
      - {name: index_id, description: The index.}
      - {name: component, description: landings or discards.}
      - {name: category, description: "Market category of landings, or fleet of discards."}
      - {name: catch_kg, description: Weight caught.}
