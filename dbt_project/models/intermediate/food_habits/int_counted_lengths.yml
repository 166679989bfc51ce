models:
  - name: int_counted_lengths
    description: "One row per stock that leaves young prey out, year, season, tow and length class."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: season, description: Survey season.}
      - {name: index_id, description: The index.}
      - {name: length_cm, description: Length class.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: prey_unit, description: The independent source of error in the lengths.}
      - {name: factor, description: Scales that unit's deviation to its influence.}
      - {name: is_borrowed, description: Whether the lengths are those of other years or seasons.}
      - {name: consumption_mt, description: "Weight eaten, of all ages."}
      - {name: first_age, description: The youngest age that counts.}
      - {name: counted_share, description: "The share that is old enough; null without a key."}
