models:
  - name: int_fleet_landings
    description: "One row per stock with discard settings, cell, trip, vessel and dealer: the landings of all species."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: period, description: "Quarter, half or whole year; 0 if unknown."}
      - {name: region, description: Group of areas.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: Class of mesh sizes.}
      - {name: trip_id, description: The trip.}
      - {name: vessel, description: The vessel.}
      - {name: dealer, description: The dealer.}
      - {name: weight_kg, description: Weight.}
      - {name: target_kg, description: Landings of the target species.}
      - {name: days_fished, description: Days fished.}
