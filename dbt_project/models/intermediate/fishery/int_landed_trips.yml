models:
  - name: int_landed_trips
    description: "One row per year and trip, if any stock needs days fished."
    columns:
      - {name: year, description: Calendar or fishing year.}
      - {name: trip_id, description: "The trip, with its calendar year if the year is a fishing year."}
      - {name: calendar_year, description: Calendar year.}
      - {name: recorded_trip_id, description: The trip as the records name it.}
      - {name: weight_kg, description: Weight.}
      - {name: days_fished, description: Days fished.}
