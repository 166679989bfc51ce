models:
  - name: int_stock_landings
    description: "One row per stock and landings row of its species, or of the look-alike, within its areas."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: is_own, description: Whether it was recorded as the stock's own species.}
      - {name: species, description: The species code in the records.}
      - {name: year, description: The stock's year.}
      - {name: calendar_year, description: Calendar year.}
      - {name: month, description: "Month; null if unknown."}
      - {name: month_of_year, description: The month as counted from the start of the stock's year.}
      - {name: area, description: Statistical area.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_in, description: Mesh size.}
      - {name: state, description: Where it was landed.}
      - {name: market_category, description: Size grade.}
      - {name: trip_id, description: The trip.}
      - {name: vessel, description: The vessel.}
      - {name: dealer, description: The dealer.}
      - {name: ton_class, description: Size class of the vessel.}
      - {name: weight_kg, description: Weight.}
      - {name: depth_m, description: Depth.}
      - {name: share_at_depth, description: The stock's share of mixed catch at that depth.}
