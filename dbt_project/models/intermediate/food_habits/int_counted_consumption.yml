models:
  - name: int_counted_consumption
    description: "One row per stock, year, predator and season."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: predator, description: The predator's species code.}
      - {name: season, description: Survey season.}
      - {name: all_ages_mt, description: "Weight eaten, of all ages; null if unknown."}
      - {name: is_imputed, description: Whether a diet comes from other years or seasons.}
      - {name: has_borrowed_lengths, description: Whether the share rests on the prey of other years or seasons.}
      - {name: counted_share, description: "The share that is old enough; null if unknown."}
