models:
  - name: int_proportion_influences
    description: "One row per stock, year, half, length group and sampling unit."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: half, description: Half of the year.}
      - {name: group_cm, description: Lower edge of the length group.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: influence, description: Its influence on the proportion.}
      - {name: relative_influence, description: That over the proportion.}
