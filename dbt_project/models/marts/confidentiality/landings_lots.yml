models:
  - name: landings_lots
    description: "One row per stock, lot, vessel and dealer. A lot is a set of sales that no published figure divides."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: The stock's year.}
      - {name: calendar_year, description: Calendar year.}
      - {name: lot, description: "Numbers the lots, alike in all stocks."}
      - {name: is_own, description: Whether it was recorded as the stock's own species.}
      - {name: species, description: The species code in the records.}
      - {name: area, description: Statistical area.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: mesh_in, description: Mesh size.}
      - {name: state, description: Where it was landed.}
      - {name: month, description: "Month; null if unknown."}
      - {name: half, description: "Half of the stock's year; 0 if unknown."}
      - {name: market_category, description: Size grade.}
      - {name: vessel, description: The vessel.}
      - {name: dealer, description: The dealer.}
      - {name: landings_mt, description: Live weight landed.}
      - {name: directed_mt, description: The part of it that counts in landings per day.}
      - {name: ton_class, description: "That of a directed trip, if any stock gives landings per day by ton class."}
