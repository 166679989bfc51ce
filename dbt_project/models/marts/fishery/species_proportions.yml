models:
  - name: species_proportions
    description: "One row per stock, year, half and length group: the stock's share of the two species in the survey (NEFSC 2011)."
    data_tests:
      - one_row_per: {arguments: {key: [stock, year, half, group_cm]}}
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: half, description: "Half of the year; 0 if unknown."}
      - {name: group_cm, description: Lower edge of the length group.}
      - {name: proportion, description: The stock's share of the two species.}
      - {name: proportion_se, description: Its standard error.}
      - {name: tows, description: Number of tows.}
      - {name: rule, description: "How the value was obtained: directly, or from which wider pool."}
