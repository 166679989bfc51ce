models:
  - name: int_fishery_areas
    description: One row per stock and statistical area in the records that belongs to it.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: area, description: Statistical area.}
      - {name: region, description: Group of areas.}
      - {name: first_month, description: "The first month of the stock's year; 1 for calendar years."}
      - {name: year_offset, description: "1 if a fishing year is named for the calendar year in which it ends, else 0."}
      - {name: undated_month, description: "The month that places a record with none; null if there is no such rule."}
