models:
  - name: int_discard_pools
    description: "One row per cell and observed trip that gives its ratio: the trips of the first step of the ladder with enough."
    columns:
      - {name: cell_id, description: Numbers the cells.}
      - {name: rule, description: "How the value was obtained: directly, or from which wider pool."}
      - {name: part_id, description: Numbers the observed trips within cells.}
