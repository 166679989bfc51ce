models:
  - name: int_area_shares
    description: "One row per stock, area with hindcast landings, and sampling unit."
    columns:
      - {name: stock, description: "The stock's id."}
      - {name: area, description: "Statistical area."}
      - {name: is_pooled, description: "Whether the area has too few base years, and takes the share of all areas."}
      - {name: share, description: "The stock's share of the mixed weight."}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: influence, description: "Its influence on the share."}
