models:
  - name: int_index_specimens
    description: One row per index and fish examined in its tows.
    columns:
      - {name: index_id, description: The index.}
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: fish_of_row, description: Its number within that row.}
      - {name: tow_id, description: The tow's id.}
      - {name: year, description: Survey year.}
      - {name: length_cm, description: Length of the fish.}
      - {name: length_class, description: Lower edge of its class in the index's length composition.}
      - {name: weight_kg, description: "Its weight; null if not weighed, or too light for the scale."}
      - {name: age, description: Age in years.}
      - {name: sex, description: "male, female or unknown."}
      - {name: mature, description: Whether it is mature.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
