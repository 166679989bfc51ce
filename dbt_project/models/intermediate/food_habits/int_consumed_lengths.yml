models:
  - name: int_consumed_lengths
    description: "One row per stock, year, season, tow and length class: the season's consumption, shared by the weight of the measured prey."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: season, description: Survey season.}
      - {name: index_id, description: The index.}
      - {name: length_cm, description: Length class.}
      - {name: is_borrowed, description: Whether the lengths are those of other years or seasons.}
      - {name: fish_measured, description: Prey measured.}
      - {name: number, description: Number of fish.}
      - {name: consumption_mt, description: "Weight eaten; null if unknown."}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: tows, description: Tows whose prey serve the season.}
      - {name: prey_unit, description: "The independent source of error in the lengths: the tow, or else the fish."}
      - {name: factor, description: Scales that unit's deviation to its influence.}
