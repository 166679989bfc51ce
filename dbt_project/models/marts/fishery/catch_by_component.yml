models:
  - name: catch_by_component
    description: One row per stock, year and component of the catch.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: component, description: "Part of the catch, such as landings."}
      - {name: catch_mt, description: Catch; null if unknown.}
      - {name: cv, description: Its coefficient of variation.}
      - {name: source, description: records or series.}
