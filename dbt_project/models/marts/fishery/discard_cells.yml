models:
  - name: discard_cells
    description: "One row per stock and cell: its ratio, and the rule by which it got it."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: period, description: "Quarter, half or whole year; 0 if unknown."}
      - {name: region, description: Group of areas.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: Class of mesh sizes.}
      - {name: rule, description: "How the value was obtained: directly, or from which wider pool."}
      - {name: pooled_trips, description: Observed trips behind the ratio.}
      - {name: trips, description: Number of trips.}
      - {name: effort, description: "The ratio's denominator: kg kept or days fished."}
      - {name: ratio, description: Kg discarded per unit of the denominator.}
      - {name: mortality, description: Share of discards that die.}
      - {name: discards_mt, description: "Dead discards; null if a cell is unknown."}
