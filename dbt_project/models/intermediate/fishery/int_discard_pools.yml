models:
  - name: int_discard_pools
    description: "One row per cell and part of an observed trip that gives its ratio, from the first step with enough trips."
    columns:
      - {name: cell_id, description: Numbers the cells.}
      - {name: rule, description: "How the value was obtained: directly, or from which wider pool."}
      - {name: part_id, description: Numbers the observed trips within cells.}
