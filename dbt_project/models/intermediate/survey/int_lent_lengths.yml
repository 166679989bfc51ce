models:
  - name: int_lent_lengths
    description: "One row per index and measured tow whose lengths also stand for unmeasured catches."
    columns:
      - {name: index_id, description: The index.}
      - {name: tow_id, description: The tow's id.}
      - {name: kg_shift, description: What the variance adds to the tow's weight.}
      - {name: number_shift, description: What the variance adds to its number.}
