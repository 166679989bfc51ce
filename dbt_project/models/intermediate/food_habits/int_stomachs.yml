models:
  - name: int_stomachs
    description: One row per stock with consumption settings and stomach in its strata and seasons.
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: stock, description: The stock's id.}
      - {name: frame_id, description: The sampling frame.}
      - {name: year, description: Calendar year.}
      - {name: survey, description: The survey.}
      - {name: tow_id, description: The tow.}
      - {name: predator, description: The predator's species code.}
      - {name: stomach_id, description: The stomach.}
      - {name: predator_length_cm, description: Length of the predator.}
      - {name: contents_g, description: All prey per stomach.}
      - {name: prey_g, description: The stock's weight per stomach.}
