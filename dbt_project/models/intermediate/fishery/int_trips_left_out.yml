models:
  - name: int_trips_left_out
    description: "One row per stock that filters trips, source of records, and trip that kept none of the stock."
    columns:
      - {name: stock, description: "The stock's id."}
      - {name: source, description: "landings or observer."}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: trip_id, description: "The trip."}
      - {name: discarded_all, description: "Whether it caught the stock, and discarded it all."}
