models:
  - name: directed_trips
    description: One row per stock and trip on which it was at least the directed share of the landed weight (Helser and Mayo 1994).
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: trip_id, description: The trip.}
      - {name: area, description: Statistical area.}
      - {name: ton_class, description: Size class of the vessel.}
      - {name: vessel, description: The vessel.}
      - {name: dealer, description: The dealer.}
      - {name: landings_mt, description: Live weight landed.}
      - {name: days_fished, description: "Days fished within the stock's areas and gears, shared by landed weight."}
