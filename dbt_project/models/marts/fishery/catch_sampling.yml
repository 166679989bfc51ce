models:
  - name: catch_sampling
    description: "One row per stock with length samples, year and component: sampling intensity and the sum-of-products check."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: component, description: landings or discards.}
      - {name: samples, description: Number of length samples.}
      - {name: fish, description: Number of fish measured.}
      - {name: fish_per_100_mt, description: Sampling intensity.}
      - {name: cells, description: Number of cells.}
      - {name: borrowed_cells, description: Cells that take other cells' samples.}
      - {name: sum_of_products, description: "Numbers at age times mean weights, over the catch."}
