models:
  - name: stg_catch_series
    description: One row per stock, year and component of catch estimated elsewhere.
    data_tests:
      - listed_once:
          arguments: {key: [stock, year, component], what: "{component} of {stock} in {year}"}
      - has_stock_file: {config: {severity: warn}}
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: stock, description: The stock's id.}
      - name: year
        description: Calendar year.
        data_tests: [within: {arguments: {at_least: 1500, at_most: 2200, advice: Write it in four digits.}}]
      - {name: component, description: "Part of the catch, such as landings."}
      - name: catch_mt
        description: Catch; null if unknown.
        data_tests: [within: {arguments: {at_least: 0, advice: Leave an unknown catch empty.}}]
      - name: cv
        description: Coefficient of variation.
        data_tests: [within: {arguments: {at_least: 0, at_most: 10, advice: Write 25% as 0.25.}}]

  - name: stg_fishery_lengths
    description: One row per length sample and length.
    data_tests:
      - listed_once:
          arguments:
            key: [sample_id, year, month, area, species, component, market_category, sampled_at, length_cm]
            what: "length {length_cm} of sample {sample_id}"
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: sample_id, description: The length sample.}
      - {name: year, description: Calendar year.}
      - {name: month, description: "Month; null if unknown."}
      - {name: area, description: Statistical area.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: species, description: Species code.}
      - {name: component, description: landings or discards.}
      - {name: market_category, description: Size grade.}
      - {name: mesh_in, description: Mesh size.}
      - {name: sampled_at, description: "port or sea, where that is recorded."}
      - {name: length_cm, description: Length class.}
      - {name: number, description: Number of fish.}

  - name: stg_landings
    description: "One row per sale or total of sales, in live weight where that is given."
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: year, description: Calendar year.}
      - {name: month, description: "Month; null if unknown."}
      - {name: area, description: Statistical area.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: species, description: Species code.}
      - {name: weight_kg, description: Weight.}
      - {name: trip_id, description: The trip.}
      - {name: vessel, description: The vessel.}
      - {name: dealer, description: The dealer.}
      - {name: mesh_in, description: Mesh size.}
      - {name: market_category, description: Size grade.}
      - {name: state, description: Where it was landed.}
      - {name: ton_class, description: Size class of the vessel.}
      - {name: days_fished, description: Days fished.}
      - {name: depth_m, description: Depth.}

  - name: stg_observer_catch
    description: "One row per observed trip or haul, and species."
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: trip_id, description: The trip.}
      - {name: haul, description: The haul.}
      - {name: year, description: Calendar year.}
      - {name: month, description: "Month; null if unknown."}
      - {name: area, description: Statistical area.}
      - {name: gear, description: "Gear, or group of gears."}
      - {name: species, description: Species code.}
      - {name: kept_kg, description: Weight kept.}
      - {name: discarded_kg, description: Weight discarded.}
      - {name: vessel, description: The vessel.}
      - {name: mesh_in, description: Mesh size.}
      - {name: days_fished, description: Days fished.}
      - {name: depth_m, description: Depth.}

  - name: stg_catch_at_age
    description: One row per stock, year, component and age of catch estimated elsewhere.
    data_tests:
      - listed_once:
          arguments: {key: [stock, year, component, age], what: "age {age} of {component} of {stock} in {year}"}
      - has_stock_file: {config: {severity: warn}}
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: stock, description: The stock's id.}
      - name: year
        description: Calendar year.
        data_tests: [within: {arguments: {at_least: 1500, at_most: 2200, advice: Write it in four digits.}}]
      - {name: component, description: "Part of the catch, in lower case."}
      - name: age
        description: Age in years.
        data_tests: [within: {arguments: {at_least: 0, at_most: 250}}]
      - name: number
        description: Fish caught; null if unknown.
        data_tests: [within: {arguments: {at_least: 0, advice: Leave an unknown number empty.}}]
      - name: weight_kg
        description: Mean weight of a fish.
        data_tests: [within: {arguments: {above: 0, advice: Leave an unknown weight empty.}}]
