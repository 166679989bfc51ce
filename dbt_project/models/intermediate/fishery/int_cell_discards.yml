models:
  - name: int_cell_discards
    description: One row per cell and basis.
    data_tests:
      - one_row_per: {arguments: {key: [cell_id, basis]}}
    columns:
      - {name: cell_id, description: Numbers the cells.}
      - {name: stock, description: The stock's id.}
      - {name: basis, description: "nominal for the stock's own codes, mixed with the look-alike, or depth for the share at depth."}
      - {name: year, description: Calendar year.}
      - {name: period, description: "Quarter, half or whole year; 0 if unknown."}
      - {name: half, description: "Half of the year; 0 if unknown."}
      - {name: region, description: Group of areas.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: Class of mesh sizes.}
      - {name: effort, description: "The ratio's denominator: kg kept or days fished."}
      - {name: trips, description: Number of trips.}
      - {name: rule, description: "How the value was obtained: directly, or from which wider pool."}
      - {name: pooled_trips, description: Observed trips behind the ratio.}
      - {name: ratio, description: Kg discarded per unit of the denominator.}
      - {name: mortality, description: Share of discards that die.}
      - {name: discarded_mt, description: Discards before mortality.}
      - {name: shared_effort, description: "The part of the effort that is a share of the landings of unknown mesh, if any."}
