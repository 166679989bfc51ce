models:
  - name: int_discard_influences
    description: "One row per stock, basis, year, fleet and sampling unit."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: basis, description: "nominal, mixed or depth."}
      - {name: year, description: Calendar year.}
      - {name: region, description: Group of areas.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_class, description: Class of mesh sizes.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: influence_mt, description: Its influence on the fleet's dead discards.}
