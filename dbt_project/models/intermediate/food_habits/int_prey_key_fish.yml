models:
  - name: int_prey_key_fish
    description: "One row per index that ages the prey, and fish in its key."
    columns:
      - {name: index_id, description: The index.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: age, description: "Age in years; null if unknown."}
      - {name: year, description: "Calendar year, or 0 in a pooled key."}
      - {name: source_file, description: The fish's file.}
      - {name: source_row, description: Its row.}
      - {name: fish_of_row, description: Its place among the row's fish.}
      - {name: length_class, description: Length class.}
