models:
  - name: int_mesh_shares
    description: "One row per stock that shares effort by mesh, stratum, mesh class and trip of known mesh in the stratum."
    columns:
      - {name: stock, description: "The stock's id."}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: period, description: "Quarter, half or whole year; 0 if unknown."}
      - {name: region, description: "Group of areas."}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: "Class of mesh sizes."}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: sampled_effort, description: "The effort of the stratum's trips of known mesh."}
      - {name: share, description: "The class's share of that effort."}
      - {name: trip_share, description: "The share of those trips that used the class."}
      - {name: influence, description: "The trip's influence on the share of effort, before any finite population correction."}
