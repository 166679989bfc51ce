models:
  - name: int_discard_ratios
    description: "One row per cell, basis and observed trip: the cell's ratio, and the trip's influence on the estimate."
    columns:
      - {name: cell_id, description: Numbers the cells.}
      - {name: basis, description: "nominal for the stock's own codes, mixed with the look-alike, or depth for the share at depth."}
      - {name: rule, description: "How the value was obtained: directly, or from which wider pool."}
      - {name: ratio, description: Kg discarded per unit of the denominator.}
      - {name: influence_kg, description: "Its part in the standard error; the squares add up to the variance."}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}

unit_tests:
  - name: influences_give_the_variance_of_the_ratio_estimator
    description: >
      Two of 4 trips: d = 1, 3 on k = 10, 10 give a ratio of 0.2. Each residual of 1 is raised by 100 / 20 and
      by the square root of 2 × (1 - 2 / 4). The second trip comes in two parts.
    model: int_discard_ratios
    given:
      - input: ref('int_discard_cells')
        rows: [{cell_id: 1, stock: s, effort: 100, trips: 4}]
      - input: source('raw', 'discard_settings')
        rows: [{stock: s, estimator: separate}]
      - input: source('raw', 'catch_bases')
        rows: [{stock: s, basis: nominal}]
      - input: ref('int_discard_pools')
        rows:
          - {cell_id: 1, rule: observed, part_id: 1}
          - {cell_id: 1, rule: observed, part_id: 2}
          - {cell_id: 1, rule: observed, part_id: 3}
      - input: ref('int_observed_trips')
        rows:
          - {part_id: 1, stock: s, sampling_unit: a, own_kg: 1, effort: 10}
          - {part_id: 2, stock: s, sampling_unit: b, own_kg: 3, effort: 4}
          - {part_id: 3, stock: s, sampling_unit: b, own_kg: 0, effort: 6}
    expect:
      rows: [{sampling_unit: a, ratio: 0.2, influence_kg: -5}, {sampling_unit: b, ratio: 0.2, influence_kg: 5}]
