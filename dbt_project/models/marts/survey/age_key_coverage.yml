models:
  - name: age_key_coverage
    description: "One row per stock, index and year: where the ages came from. The four shares add up to 1."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: index_name, description: The index's name.}
      - {name: year, description: Survey year.}
      - {name: first_key_year, description: The first year whose aged fish make this year's key.}
      - {name: last_key_year, description: The last such year.}
      - {name: fish_aged, description: Aged fish in the key.}
      - {name: tows_aged, description: Tows that they came from.}
      - {name: key_share, description: Share of the numbers whose length class has aged fish in the key.}
      - {name: nearest_length_share, description: Share aged by the nearest length class in the key.}
      - {name: all_years_share, description: Share aged by the key of all years.}
      - {name: unknown_share, description: Share left without an age.}
