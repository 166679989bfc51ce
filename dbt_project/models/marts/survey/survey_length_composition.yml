models:
  - name: survey_length_composition
    description: "One row per stock, index, year and length class. The classes add up to survey_index."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: Survey year.}
      - {name: length_cm, description: Lower edge of the length class; null in a year with no lengths.}
      - {name: number_per_tow, description: Stratified mean number in the class.}
      - {name: kg_per_tow, description: Their weight.}
      - {name: abundance, description: Swept-area number of fish in the class.}
