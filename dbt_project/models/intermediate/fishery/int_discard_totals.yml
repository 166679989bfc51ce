models:
  - name: int_discard_totals
    description: "One row per stock, basis and year, for each fleet and for all together."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: basis, description: "nominal for the stock's own codes, mixed with the look-alike, or depth for the share at depth."}
      - {name: year, description: Calendar year.}
      - {name: region, description: Group of areas.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: Class of mesh sizes.}
      - {name: discards_mt, description: "Dead discards; null if a cell is unknown."}
      - {name: before_mortality_mt, description: Discards before mortality.}
      - {name: imputed_mt, description: Discards of cells that were not observed enough.}
      - {name: cells, description: Number of cells.}
      - {name: imputed_cells, description: Cells whose ratio is pooled.}
      - {name: hindcast_cells, description: Cells whose ratio is hindcast.}
      - {name: unknown_cells, description: Cells with no ratio.}
      - {name: cv, description: Coefficient of variation.}
      - {name: mesh_shared_cells, description: Cells with a share of the landings of unknown mesh.}
