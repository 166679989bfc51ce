models:
  - name: landings_per_day
    description: "One row per stock and year: landings per day fished on directed trips, as a ratio of sums."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: trips, description: Number of trips.}
      - {name: mt_per_day, description: Landings per day fished.}
      - {name: mt_per_day_se, description: Its standard error.}
      - {name: vessels, description: Distinct vessels.}
      - {name: dealers, description: Distinct dealers.}
