models:
  - name: landings_per_day_by_ton_class
    description: "One row per stock that asks for it, year and ton class: the directed trips' landings, days fished and their ratio."
    columns:
      - {name: stock, description: "The stock's id."}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: ton_class, description: "Size class of the vessels."}
      - {name: trips, description: "Number of trips."}
      - {name: landings_mt, description: "Live weight landed."}
      - {name: days_fished, description: "Days fished."}
      - {name: mt_per_day, description: "Landings per day fished."}
      - {name: mt_per_day_se, description: "Its standard error."}
      - {name: vessels, description: "Distinct vessels."}
      - {name: dealers, description: "Distinct dealers."}
