models:
  - name: int_landed_trips
    description: "One row per year and trip, if any stock needs days fished."
    columns:
      - {name: year, description: Calendar year.}
      - {name: trip_id, description: The trip.}
      - {name: weight_kg, description: Weight.}
      - {name: days_fished, description: Days fished.}
