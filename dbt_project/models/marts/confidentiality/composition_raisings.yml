models:
  - name: composition_raisings
    description: "One row per stock, cell of the catch that it uses, and group of length samples that is raised to that cell."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: component, description: landings or discards.}
      - {name: half, description: "Half of the year; 0 if unknown."}
      - {name: category, description: "Market category of landings, or fleet of discards."}
      - {name: sample_group, description: "The index that ages the samples, and their year, half and category."}
      - {name: raising_per_kg, description: "The fish that a measured fish stands for, per kg of the cell's catch."}
