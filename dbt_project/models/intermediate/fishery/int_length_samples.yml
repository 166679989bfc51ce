models:
  - name: int_length_samples
    description: "One row per stock, basis and row of fishery_lengths."
    columns:
      - {name: sample_id, description: The length sample.}
      - {name: stock, description: The stock's id.}
      - {name: basis, description: "nominal for the stock's own codes, mixed with the look-alike, or depth for the share at depth."}
      - {name: year, description: Calendar year.}
      - {name: half, description: "Half of the year; 0 if unknown."}
      - {name: component, description: landings or discards.}
      - {name: category, description: "Market category of landings, or fleet of discards."}
      - {name: length_cm, description: Length class.}
      - {name: number, description: Number of fish.}
      - {name: weight_kg, description: Weight.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: month_of_year, description: The month as counted from the start of the stock's year.}
      - {name: area, description: Statistical area.}
      - {name: sampled_at, description: "port or sea, where that is recorded."}
