models:
  - name: source_files
    description: One row per stock and input file that its estimates draw on.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: source_file, description: "The file, relative to the workspace."}
