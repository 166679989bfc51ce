models:
  - name: applied_calibrations
    description: One row per stock, index and calibration row that applied to some of its tows.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: source_file, description: The calibration's file.}
      - {name: source_row, description: The calibration's row.}
      - {name: vessel, description: The vessel it is limited to.}
      - {name: first_year, description: The first year in which it matched a tow.}
      - {name: last_year, description: The last year in which it matched a tow.}
      - {name: tows, description: Tows it matched.}
      - {name: length_cm, description: The length it is limited to.}
      - {name: weight_multiplier, description: Multiplies weight.}
      - {name: number_multiplier, description: Multiplies numbers.}
      - {name: note, description: "What the factor corrects, in the user's words."}
