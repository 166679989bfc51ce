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
      - {name: shared_effort, description: "The part of the effort that is a share of the landings of unknown mesh, if any."}
      - {name: shared_trips, description: That part of the trips.}
      - {name: is_base, description: Whether it lends its ratio to its gear's hindcast.}
      - {name: hindcast_period, description: The part of the year within which a hindcast takes its ratio.}
      - {name: takes_all_meshes, description: Whether a hindcast takes the ratio of all mesh classes together.}
