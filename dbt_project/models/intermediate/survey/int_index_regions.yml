models:
  - name: int_index_regions
    description: "One row per index, stratum and region that lists it."
    columns:
      - {name: index_id, description: The index.}
      - {name: stratum, description: Stratum code.}
      - {name: region, description: The region's name in the stock file.}
