models:
  - name: int_depth_sums
    description: "One row per stock with a depth split, year, area and curve."
    columns:
      - {name: stock, description: "The stock's id."}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: area, description: "Statistical area."}
      - {name: curve_number, description: "Numbers the stock's curves."}
      - {name: is_by_area, description: "Whether the year is hindcast by area."}
      - {name: is_base, description: "Whether it is a base year of that hindcast."}
      - {name: weight_kg, description: "Landings of both species."}
      - {name: with_depth_kg, description: "Those that are split by their own depth."}
      - {name: own_kg, description: "The stock's part of those."}
      - {name: intercept_influence_kg, description: "Influence of the intercept's error, with the part of the slope's that goes with it."}
      - {name: slope_influence_kg, description: "Influence of the rest of the slope's error."}
