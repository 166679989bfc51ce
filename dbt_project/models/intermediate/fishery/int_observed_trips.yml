models:
  - name: int_observed_trips
    description: "One row per stock, observed trip and cell that it fished in."
    columns:
      - {name: part_id, description: Numbers the observed trips within cells.}
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: period, description: "Quarter, half or whole year; 0 if unknown."}
      - {name: region, description: Group of areas.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: Class of mesh sizes.}
      - {name: trip_id, description: The trip.}
      - {name: vessel, description: The vessel.}
      - {name: effort, description: "The ratio's denominator: kg kept or days fished."}
      - {name: own_kg, description: Discards under the stock's own codes.}
      - {name: mixed_kg, description: Discards of the stock and its look-alike.}
      - {name: at_depth_kg, description: "The stock's part of those, by depth."}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
