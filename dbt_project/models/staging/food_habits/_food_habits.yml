models:
  - name: stg_predator_abundance
    description: "One row per stock, predator and year."
    data_tests:
      - listed_once:
          arguments: {key: [stock, predator, year], what: "predator {predator} of {stock} in {year}"}
      - has_stock_file: {config: {severity: warn}}
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: stock, description: The stock's id.}
      - {name: predator, description: The predator's species code.}
      - name: year
        description: Calendar year.
        data_tests: [within: {arguments: {at_least: 1500, at_most: 2200, advice: Write it in four digits.}}]
      - name: abundance
        description: Number of predators.
        data_tests: [within: {arguments: {at_least: 0}}]
      - name: cv
        description: Coefficient of variation.
        data_tests: [within: {arguments: {at_least: 0, at_most: 10, advice: Write 25% as 0.25.}}]

  - name: stg_stomachs
    description: One row per stomach and prey.
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: survey, description: The survey.}
      - {name: tow_id, description: The tow.}
      - {name: stomach_id, description: The stomach.}
      - {name: predator, description: The predator's species code.}
      - {name: prey, description: "The prey's code or name; null for an empty stomach."}
      - {name: prey_weight_g, description: Weight of the prey.}
      - {name: predator_length_cm, description: Length of the predator.}
      - {name: prey_length_cm, description: Length of the prey.}
