models:
  - name: int_length_pools
    description: "One row per cell and length sample that stands for it: those of the first step with enough fish."
    columns:
      - {name: cell_id, description: Numbers the cells.}
      - {name: stock, description: The stock's id.}
      - {name: basis, description: "nominal for the stock's own codes, mixed with the look-alike, or depth for the share at depth."}
      - {name: year, description: Calendar year.}
      - {name: half, description: "Half of the year; 0 if unknown."}
      - {name: index_id, description: The index.}
      - {name: component, description: landings or discards.}
      - {name: rule, description: "How the value was obtained: directly, or from which wider pool."}
      - {name: sample_id, description: The length sample.}
      - {name: samples, description: Number of length samples.}
      - {name: share_of_pool, description: The sample's share of the weight sampled for the cell.}
      - {name: raising, description: Weight caught over weight sampled.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
