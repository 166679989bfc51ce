models:
  - name: int_raised_samples
    description: "One row per cell, length sample and length: the fish that it stands for, and the stock's share of them."
    columns:
      - {name: cell_id, description: Numbers the cells.}
      - {name: sample_id, description: The length sample.}
      - {name: stock, description: The stock's id.}
      - {name: basis, description: "nominal for the stock's own codes, mixed with the look-alike, or depth for the share at depth."}
      - {name: year, description: Calendar year.}
      - {name: half, description: "Half of the year; 0 if unknown."}
      - {name: index_id, description: The index.}
      - {name: component, description: landings or discards.}
      - {name: length_cm, description: Length class.}
      - {name: group_cm, description: Lower edge of the length group.}
      - {name: number, description: Number of fish.}
      - {name: weight_kg, description: Weight.}
      - {name: proportion, description: The stock's share of the two species.}
