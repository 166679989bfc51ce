models:
  - name: int_prey_key_years
    description: "One row per index, year in which it ages prey, and year that makes its key."
    columns:
      - {name: index_id, description: The index.}
      - {name: year, description: Calendar year.}
      - {name: key_year, description: "The year of the aged fish, or 0 in a pooled key."}
