models:
  - name: int_hindcast_ratios
    description: "One row per hindcast cell, basis and sampling unit."
    columns:
      - {name: cell_id, description: Numbers the cells.}
      - {name: basis, description: "nominal for the stock's own codes, mixed with the look-alike, or depth for the share at depth."}
      - {name: ratio, description: Kg discarded per unit of the denominator.}
      - {name: influence_kg, description: "Its part in the standard error; the squares add up to the variance."}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
