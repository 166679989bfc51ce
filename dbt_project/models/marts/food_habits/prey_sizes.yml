models:
  - name: prey_sizes
    description: "One row per stock, year and length class of the prey that were measured."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: length_cm, description: Length class.}
      - {name: fish, description: Number of fish measured.}
      - {name: share, description: Share of the whole.}
      - {name: fish_counted, description: "Those from `first_age` on, by the key; null without one."}
