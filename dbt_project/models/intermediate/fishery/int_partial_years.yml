models:
  - name: int_partial_years
    description: One row per stock and fishing year that the landings records cover only in part. Its records are left out.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: The fishing year.}
