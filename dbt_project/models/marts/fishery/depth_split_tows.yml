models:
  - name: depth_split_tows
    description: "One row per stock with a species split and survey tow that caught either species: the input of the depth fit."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: tow_id, description: The tow.}
      - {name: depth_m, description: Depth.}
      - {name: species_kg, description: The stock's weight per standard tow.}
      - {name: other_kg, description: The look-alike's weight per standard tow.}
      - {name: survey, description: The survey.}
      - {name: season, description: The survey's season.}
      - {name: stratum, description: The tow's stratum.}
      - {name: stratum_group, description: "Its group in `species_split.stratum_groups`, if any."}
