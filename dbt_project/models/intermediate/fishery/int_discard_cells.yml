models:
  - name: int_discard_cells
    description: "One row per stock and cell with landings: the total that a discard ratio is raised to."
    columns:
      - {name: cell_id, description: Numbers the cells.}
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: period, description: "Quarter, half or whole year; 0 if unknown."}
      - {name: half, description: "Half of the year; 0 if unknown."}
      - {name: region, description: Group of areas.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: Class of mesh sizes.}
      - {name: effort, description: "The ratio's denominator: kg kept or days fished."}
      - {name: trips, description: Number of trips.}
      - {name: is_hindcast, description: Whether the value is taken from other years.}
