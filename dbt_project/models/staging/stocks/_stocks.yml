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
