models:
  - name: int_compared_lengths
    description: "One row per stock that compares port and sea samples, and row of landed fish in a cell that has both kinds."
    columns:
      - {name: stock, description: "The stock's id."}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: period, description: "Quarter, half or whole year; 0 if unknown."}
      - {name: region, description: "Group of areas."}
      - {name: sampled_at, description: "port or sea."}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: category, description: "Market category."}
      - {name: length_cm, description: "Length as measured."}
      - {name: class_cm, description: "The lower edge of its length class."}
      - {name: number, description: "Number of fish."}
