models:
  - name: discards
    description: "One row per stock and year: dead discards recorded under the stock's own species."
    data_tests:
      - one_row_per: {arguments: {key: [stock, year]}}
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: discards_mt, description: "Dead discards; null if a cell is unknown."}
      - {name: cv, description: Coefficient of variation.}
      - {name: before_mortality_mt, description: Discards before mortality.}
      - {name: imputed_share, description: Share of the discards from pooled or hindcast ratios.}
      - {name: cells, description: Number of cells.}
      - {name: imputed_cells, description: Cells whose ratio is pooled.}
      - {name: hindcast_cells, description: Cells whose ratio is hindcast.}
      - {name: unknown_cells, description: Cells with no ratio.}
      - {name: observed_trips, description: Trips with an observer.}
      - {name: observed_vessels, description: Vessels with an observer.}
      - {name: vessels, description: Distinct vessels.}
      - {name: dealers, description: Distinct dealers.}
      - {name: mesh_shared_cells, description: Cells with a share of the landings of unknown mesh.}
      - {name: observed_trips_left_out, description: "Observed trips that `discards.trips` leaves out. They are not among observed_trips."}
      - {name: trips_discarding_all, description: "Those of them that caught the stock, and discarded it all."}
      - {name: landed_trips_left_out, description: "Trips in the landings that `discards.trips` leaves out."}
