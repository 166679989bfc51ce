models:
  - name: int_species_proportions
    description: "One row per stock, year, half and length group."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: half, description: Half of the year.}
      - {name: group_cm, description: Lower edge of the length group.}
      - {name: proportion, description: The stock's share of the two species.}
      - {name: tows, description: Tows that caught the group.}
      - {name: rule, description: survey or all years.}
      - {name: lender_cm, description: The length group whose fish give the proportion.}
