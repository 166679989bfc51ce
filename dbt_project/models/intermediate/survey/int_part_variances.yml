models:
  - name: int_part_variances
    description: One row per stock, year and range of ages of an index whose ages come from survey records.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The part's name.}
      - {name: year, description: Survey year.}
      - {name: variance, description: "The variance of its mean per tow, from the tows, their lengths and the key."}
