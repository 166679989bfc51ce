models:
  - name: landings_cells
    description: "One row per stock, year, area, gear, state, month and market category."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: area, description: Statistical area.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: state, description: Where it was landed.}
      - {name: month, description: "Month, or unknown."}
      - {name: market_category, description: Size grade.}
      - {name: landings_mt, description: Live weight landed.}
      - {name: vessels, description: Distinct vessels.}
      - {name: dealers, description: Distinct dealers.}
