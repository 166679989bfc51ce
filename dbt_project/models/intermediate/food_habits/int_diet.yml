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
