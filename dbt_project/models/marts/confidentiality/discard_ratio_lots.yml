models:
  - name: discard_ratio_lots
    description: "One row per stock, fleet and lot of landings, for the fleets whose discards give their landings away."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: region, description: Group of areas.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: Class of mesh sizes.}
      - {name: lot, description: "Numbers the lots, alike in all stocks."}
      - {name: dead_ratio, description: Dead discards per unit of weight landed.}
