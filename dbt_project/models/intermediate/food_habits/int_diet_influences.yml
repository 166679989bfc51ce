models:
  - name: int_diet_influences
    description: "One row per predator class, season, block of years and tow that gives its diet."
    columns:
      - {name: index_id, description: The index.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: block, description: First year of the block.}
      - {name: rule, description: "sampled, all years or all seasons."}
      - {name: stomachs, description: "Stomachs of the tow, empty ones included."}
      - {name: mean_contents_g, description: The block's mean of all prey per stomach.}
      - {name: mean_prey_g, description: The block's mean of the stock per stomach.}
      - {name: contents_influence, description: The tow's influence on the mean of all prey.}
      - {name: prey_influence, description: Its influence on the mean of the stock.}
      - {name: ration_influence, description: Its relative influence on what one predator eats of the stock.}

unit_tests:
  - name: tows_are_weighted_by_the_predators_caught
    model: int_diet_influences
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
        - {block: 2000, rule: sampled, mean_prey_g: 1, mean_contents_g: 8}
        - {block: 2000, rule: sampled, mean_prey_g: 1, mean_contents_g: 8}
        - {block: 2001, rule: all years, mean_prey_g: 1, mean_contents_g: 8}
        - {block: 2001, rule: all years, mean_prey_g: 1, mean_contents_g: 8}
