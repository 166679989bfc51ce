models:
  - name: int_length_share_influences
    description: "The influences on a split by length, by stock, year, component and sampling unit."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: component, description: landings or discards.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: influence, description: Its relative influence on the share that is used.}
      - {name: measured_influence, description: "The same for the share of the year's own samples, which a hindcast replaces."}
