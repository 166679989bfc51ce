models:
  - name: int_depth_share_influences
    description: "One row per stock with a depth split, year and sampling unit."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: influence, description: Its relative influence on the share.}
