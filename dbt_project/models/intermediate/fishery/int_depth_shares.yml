models:
  - name: int_depth_shares
    description: "One row per stock with a depth split and year: the stock's share of the mixed landings that have a depth."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: share, description: The stock's share of the mixed weight.}
      - {name: is_hindcast, description: Whether the value is taken from other years.}
      - {name: intercept_influence, description: "Influence of the intercept's error, with the part of the slope's that goes with it."}
      - {name: slope_influence, description: Influence of the rest of the slope's error.}
