models:
  - name: landings_by_group
    description: "One row per stock, year, dimension and group: the landings by each dimension alone."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: dimension, description: "area, gear, state, month or market_category."}
      - {name: label, description: The group's name.}
      - {name: landings_mt, description: Live weight landed.}
      - {name: vessels, description: Distinct vessels.}
      - {name: dealers, description: Distinct dealers.}
