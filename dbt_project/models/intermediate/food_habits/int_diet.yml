models:
  - name: int_diet
    description: "One row per predator class, season and block of years."
    columns:
      - {name: index_id, description: The index.}
      - {name: block, description: First year of the block.}
      - {name: rule, description: "How the value was obtained: directly, or from which wider pool."}
      - {name: tows, description: Number of tows.}
      - {name: stomachs, description: "Number of stomachs, empty ones included."}
      - {name: contents_g, description: All prey per stomach.}
      - {name: contents_g_se, description: Its standard error.}
      - {name: prey_g, description: The stock's weight per stomach.}
      - {name: prey_g_se, description: Its standard error.}
      - {name: diet_share, description: The stock's share of the diet by weight.}
      - {name: diet_share_se, description: Its standard error.}
      - {name: ration_cv, description: "CV of what one predator eats, from the diet."}

unit_tests:
  - name: tows_are_weighted_by_the_predators_caught
    model: int_diet
    given:
      - input: ref('stg_predator_classes')
        rows: [{index_id: 1, stock: s, predator: "15", size_class: all sizes, gamma: 1}]
      - input: ref('int_diet_years')
        rows: [{stock: s, year: 2000, block: 2000}, {stock: s, year: 2001, block: 2001}]
      - input: ref('int_diet_tows')
        format: csv
        rows: |
          index_id,stock,predator,size_class,year,stomachs,predators,contents_g,prey_g
          1,s,15,all sizes,2000,5,10,8,4
          1,s,15,all sizes,2000,5,30,8,0
    expect:
      rows:
        - {block: 2000, rule: sampled, prey_g: 1, diet_share: 0.125}
        - {block: 2001, rule: all years, prey_g: 1, diet_share: 0.125}
