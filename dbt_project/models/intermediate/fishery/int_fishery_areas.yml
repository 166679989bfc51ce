models:
  - name: int_fishery_areas
    description: One row per stock and statistical area in the records that belongs to it.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: area, description: Statistical area.}
      - {name: region, description: Group of areas.}
