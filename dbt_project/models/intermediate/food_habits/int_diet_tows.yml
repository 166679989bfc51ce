models:
  - name: int_diet_tows
    description: "One row per predator class, season and tow with stomachs: grams per stomach, empty ones included."
    columns:
      - {name: index_id, description: The index.}
      - {name: stock, description: The stock's id.}
      - {name: predator, description: The predator's species code.}
      - {name: size_class, description: Size class of the predator.}
      - {name: year, description: Calendar year.}
      - {name: stomachs, description: "Number of stomachs, empty ones included."}
      - {name: contents_g, description: All prey per stomach.}
      - {name: prey_g, description: The stock's weight per stomach.}
      - {name: predators, description: "Predators caught, or else the stomachs examined."}
      - {name: is_counted, description: Whether the tow's catch has a count.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
