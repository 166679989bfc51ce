models:
  - name: total_mortality
    description: "One row per stock, index and year with two consecutive surveys."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: The year that most of the interval between the surveys falls in.}
      - {name: z, description: Total mortality; null if either survey caught no recruited fish. Sampling error can make it negative.}
      - {name: f, description: Z less the natural mortality in the stock file.}
