models:
  - name: stg_stocks
    description: One row per stock file.
    columns:
      - name: stock
        description: The stock's id, which is its file's name.
        data_tests: [unique]
      - &source_file {name: source_file, description: The stock file.}

  - name: stg_indices
    description: One row per index that is computed from survey records.
    columns:
      - name: index_id
        description: Numbers the indices of all stocks.
        data_tests: [unique]
      - {name: stock, description: The stock's id.}
      - *source_file
      - {name: index_name, description: The index's key in the stock file.}
      - name: frame_id
        description: The sampling frame whose tows the index uses.
        data_tests:
          - relationships: {arguments: {to: ref('stg_frames'), field: frame_id}}
      - {name: species, description: Species code.}
      - {name: measure, description: "What methods take as the index: weight, number, biomass, abundance or mean_weight."}
      - {name: estimator, description: "The mean that methods take: arithmetic or delta."}
      - {name: swept_area_nmi2, description: Area that a standard tow sweeps.}
      - {name: calibrate, description: Whether calibrations apply.}
      - {name: fill_zero_weights, description: Whether a weight of 0 is rebuilt from the lengths.}
      - {name: winsorize, description: The share of a year's index above which a tow is reduced.}
      - {name: single_tow_rule, description: "no_variance, borrow_variance or borrow_cv."}
      - {name: min_length_cm, description: The shortest fish that the index counts.}
      - {name: below_length_cm, description: The index counts only fish shorter than this.}
      - {name: length_bin_cm, description: Width of a length class; null if no composition is wanted.}
      - {name: has_distribution, description: Whether centres of biomass and shares by region are wanted.}
      - {name: in_biology, description: Whether the stock's biology uses the fish of these tows.}
      - {name: setting, description: Where the stock file asks for the index.}
      - {name: of_predator, description: "Whether it serves a predator's abundance, and is not one of the stock's own."}

  - name: stg_frames
    description: >
      One row per sampling frame: a survey, season, span of years and set of strata. Indices with the same
      frame share its tow counts, which keeps many species as cheap as one.
    columns:
      - {name: frame_id, description: Numbers the frames.}
      - {name: survey, description: "Survey name, in lower case."}
      - {name: season, description: "Season, in lower case; autumn is fall."}
      - {name: first_year, description: First year of the frame.}
      - {name: last_year, description: Last year of the frame.}

  - name: stg_frame_strata
    description: One row per entry in a frame's list of strata. A frame with no entries takes every stratum.
    columns:
      - {name: frame_id, description: The sampling frame.}
      - {name: entry, description: The entry as typed.}
      - {name: code, description: "The stratum, if the entry names one."}
      - {name: first_code, description: "The first stratum, if the entry is a range."}
      - {name: last_code, description: "The last stratum, if the entry is a range."}

  - name: stg_fishery_entries
    description: One row per entry in a list of areas or gears.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: list, description: The setting that holds the list.}
      - {name: label, description: The group's name.}
      - {name: entry, description: The entry as typed.}
      - {name: code, description: "Its code, unless it is a range."}
      - {name: first_code, description: The start of a range.}
      - {name: last_code, description: The end of a range.}

  - name: stg_predator_classes
    description: "One row per stock, predator, size class and season."
    columns:
      - {name: index_id, description: The index.}
      - {name: stock, description: The stock's id.}
      - {name: predator, description: The predator's species code.}
      - {name: size_class, description: Size class of the predator.}
      - {name: season, description: Survey season.}
      - {name: min_length_cm, description: Lower edge of the size class.}
      - {name: below_length_cm, description: Upper edge of the size class.}
      - {name: alpha, description: Evacuation rate per hour at 0 °C.}
      - {name: beta, description: "Its rise per °C, on the log scale."}
      - {name: gamma, description: Power of the stomach's contents.}
      - {name: catchability, description: Share of the predators in its path that the survey catches.}
      - {name: is_supplied, description: Whether abundance comes from predator_abundance.}

  - name: stg_species_codes
    description: "One row per stock, source of records, role and species code."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: source, description: "landings, observer or stomachs."}
      - {name: role, description: "own, other or target."}
      - {name: species, description: Species code.}

  - name: stg_natural_mortality_at_age
    description: "One row per stock, year and age of natural mortality estimated elsewhere."
    data_tests:
      - listed_once:
          arguments: {key: [stock, year, age], what: "M at age {age} of {stock} in {year}"}
      - has_stock_file: {config: {severity: warn}}
    columns:
      - {name: source_file, description: The input file.}
      - {name: source_row, description: The row in that file.}
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: age, description: Age in years.}
      - name: natural_mortality
        description: Instantaneous rate per year.
        data_tests: [within: {arguments: {at_least: 0, at_most: 8, advice: Give the instantaneous rate per year.}}]
