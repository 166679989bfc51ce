models:
  - name: int_recorded_catch
    description: "One row per stock, year, component and method of telling the species apart."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: component, description: landings or discards.}
      - {name: basis, description: "nominal for the stock's own codes, mixed with the look-alike, or depth for the share at depth."}
      - {name: method, description: "nominal, length or depth."}
      - {name: is_used, description: Whether the stock file picks this one.}
      - {name: catch_mt, description: "Weight caught; null if unknown."}
      - {name: cv, description: Coefficient of variation.}
      - {name: is_hindcast, description: Whether the value is taken from other years.}
