models:
  - name: discards_by_fleet
    description: "One row per stock, year and fleet, with the trips to observe for the target CV (Wigley et al."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: region, description: Group of areas.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: Class of mesh sizes.}
      - {name: discards_mt, description: "Dead discards; null if a cell is unknown."}
      - {name: cv, description: Coefficient of variation.}
      - {name: cells, description: Number of cells.}
      - {name: imputed_cells, description: Cells whose ratio is pooled.}
      - {name: hindcast_cells, description: Cells whose ratio is hindcast.}
      - {name: unknown_cells, description: Cells with no ratio.}
      - {name: trips, description: Number of trips.}
      - {name: observed_trips, description: Trips with an observer.}
      - {name: trips_needed, description: Trips to observe for the target CV.}
      - {name: observed_vessels, description: Vessels with an observer.}
      - {name: vessels, description: Distinct vessels.}
      - {name: dealers, description: Distinct dealers.}
