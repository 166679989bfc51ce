models:
  - name: split_catch
    description: "One row per stock with a species split, year, component and method: nominal and split catch side by side."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: component, description: landings or discards.}
      - {name: method, description: "nominal, length or depth."}
      - {name: is_used, description: Whether the stock file picks this one.}
      - {name: catch_mt, description: "Weight caught; null if unknown."}
      - {name: cv, description: Coefficient of variation.}
      - {name: is_hindcast, description: Whether the value is taken from other years.}
