models:
  - name: int_catch_influences
    description: "One row per stock, basis, year, component and sampling unit."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: basis, description: "nominal, mixed or depth."}
      - {name: year, description: Calendar year.}
      - {name: component, description: landings or discards.}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: influence, description: "Its relative influence on the weight caught; the squares add up to the CV squared."}
      - {name: raising_influence, description: The same for the factor that raises the length samples.}
