models:
  - name: int_index_length_weight
    description: One row per index that has a length-weight relation.
    columns:
      - {name: index_id, description: The index.}
      - {name: log_a, description: Natural logarithm of the weight in kg of a fish of 1 cm.}
      - {name: b, description: The exponent of length.}
