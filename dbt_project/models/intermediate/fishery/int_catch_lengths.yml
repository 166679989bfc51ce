models:
  - name: int_catch_lengths
    description: "One row per cell, length sample and length, of the catch that the stock file picks."
    columns:
      - {name: cell_id, description: Numbers the cells.}
      - {name: sample_id, description: The length sample.}
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: index_id, description: The index.}
      - {name: component, description: landings or discards.}
      - {name: length_cm, description: Length class.}
      - {name: number, description: Number of fish.}
      - {name: weight_kg, description: Weight.}
      - {name: basis, description: "nominal, mixed or depth."}
      - {name: half, description: Half of the year.}
      - {name: group_cm, description: Lower edge of the length group.}
