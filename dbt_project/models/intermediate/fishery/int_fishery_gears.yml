models:
  - name: int_fishery_gears
    description: One row per stock and gear in the records.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: gear_group, description: "The gear's group; null if discards leave it out."}
      - {name: is_split_by_mesh, description: Whether the gear's cells have mesh classes.}
