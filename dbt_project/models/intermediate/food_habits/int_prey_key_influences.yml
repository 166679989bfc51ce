models:
  - name: int_prey_key_influences
    description: "One row per index, year, length class of the prey, age and sampling unit."
    columns:
      - {name: index_id, description: The index.}
      - {name: year, description: Calendar year.}
      - {name: length_cm, description: Length class.}
      - {name: age, description: "Age in years; null if unknown."}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: influence, description: Its influence on the age's share.}
