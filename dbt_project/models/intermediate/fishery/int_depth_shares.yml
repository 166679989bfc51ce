models:
  - name: int_depth_shares
    description: "One row per stock with a depth split and year: the stock's share of the mixed landings that have a depth."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: share, description: The stock's share of the mixed weight.}
      - {name: is_hindcast, description: Whether the value is taken from other years.}
      - {name: is_by_area, description: Whether the year is hindcast by area.}
