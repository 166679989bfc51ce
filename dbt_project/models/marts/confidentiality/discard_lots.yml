models:
  - name: discard_lots
    description: "One row per stock, lot of discards, and vessel and dealer whose landings it is raised to."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: lot, description: "Numbers the lots, alike in all stocks."}
      - {name: is_own, description: Whether it was recorded as the stock's own species.}
      - {name: half, description: "Half of the year; 0 if unknown."}
      - {name: region, description: Group of areas.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: Class of mesh sizes.}
      - {name: mortality, description: The share of discards that dies.}
      - {name: vessel, description: The vessel.}
      - {name: dealer, description: The dealer.}
