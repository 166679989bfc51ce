models:
  - name: survey_tow_size_classes
    description: "One row per stock, index, measured tow and habitat size class that it caught."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: tow_id, description: The tow's id.}
      - {name: size_class, description: The size class.}
      - {name: number, description: Fish per standard tow.}
