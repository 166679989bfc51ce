models:
  - name: stg_bad_cells
    description: One row per cell of the records that is unreadable or out of range.
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: input_table, description: The table that the row was loaded into.}
      - {name: column_name, description: The cell's column in that table.}
      - {name: value, description: "The value, as text."}
      - {name: is_unreadable, description: Whether the value is the loader's mark for a cell that it could not read.}
      - {name: allowed, description: "The column's range, in words."}
      - {name: advice, description: How to mend it.}
      - {name: survey, description: The row's survey.}
      - {name: tow_id, description: Its tow.}
      - {name: stratum, description: The stratum that it names.}
      - {name: species, description: Its species or prey.}
      - {name: area, description: Its statistical area.}
      - {name: year, description: "Its year, in fishery records."}
      - {name: is_superseded, description: "Whether its tow is not valid, or a live weight takes its place."}
