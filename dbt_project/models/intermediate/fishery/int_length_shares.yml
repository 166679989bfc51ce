models:
  - name: int_length_shares
    description: "One row per stock with a length split, year and component: the stock's share of the mixed weight."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: component, description: landings or discards.}
      - {name: share, description: The stock's share of the mixed weight.}
      - {name: is_hindcast, description: Whether the value is taken from other years.}
      - {name: base_share, description: The share that a base year lends to the hindcast.}
