models:
  - name: int_catch_age_keys
    description: "One row per index, year, length class in the fishery's catch, and age."
    columns:
      - {name: index_id, description: The index.}
      - {name: year, description: Calendar year.}
      - {name: length_cm, description: Length class.}
      - {name: age, description: "Age in years; null if unknown."}
      - {name: rule, description: "How the value was obtained: directly, or from which wider pool."}
      - {name: fish, description: Fish aged.}
      - {name: share, description: The age's share at this length.}
      - {name: distance_cm, description: How far from this length the aged fish are.}
