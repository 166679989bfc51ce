sources:
  - name: raw
    schema: "{{ env_var('CODEND_SCHEMA_PREFIX', '') }}raw"
    description: >
      The user's files as typed tables, each row with its file and row number, and the stock files'
      settings. The input tables' columns are described in docs/input-tables.md.
    tables:
      - {name: survey_strata, description: One row per survey and stratum.}
      - {name: survey_tows, description: One row per tow.}
      - {name: survey_catch, description: "One row per tow, species and sex."}
      - {name: survey_lengths, description: "One row per tow, species, sex and length."}
      - {name: specimens, description: One row per fish examined.}
      - {name: calibrations, description: One row per calibration factor.}
      - {name: catch_series, description: "One row per stock, year and catch component."}
      - {name: catch_at_age, description: "One row per stock, year, component and age."}
      - {name: index_series, description: "One row per stock, index and year."}
      - {name: length_weight, description: "One row per survey, species and season."}
      - {name: index_at_age, description: "One row per stock, index, year and age."}
      - {name: natural_mortality_at_age, description: "One row per stock, year and age."}
      - {name: stocks, description: One row per stock file.}
      - {name: indices, description: One row per index that a stock file computes from survey records.}
      - {name: frames, description: One row per sampling frame that an index uses.}
      - {name: frame_strata, description: One row per entry in a frame's list of strata.}
      - {name: index_references, description: One row per setting that names an index.}
      - {name: age_settings, description: One row per index that is split by age.}
      - {name: borrowed_keys, description: One row per year that takes another year's age-length key.}
      - {name: index_parts, description: One row per index that is a range of another's ages.}
      - {name: mortality_settings, description: One row per index that gives total mortality.}
      - {name: mortality_periods, description: One row per period over which total mortality is pooled.}
      - {name: habitat_classes, description: One row per size class of an index's habitat analysis.}
      - {name: habitat_variables, description: One row per column of the tows that an index's habitat analysis tests.}
      - {name: condition_classes, description: One row per size class of a stock's condition.}
      - {name: regions, description: One row per entry in a region's list of strata.}
      - {name: indicator_settings, description: One row per stock that has indicators.}
      - {name: landings, description: "One row per sale or total of sales."}
      - {name: observer_catch, description: "One row per observed trip or haul, and species."}
      - {name: fishery_lengths, description: "One row per length sample and length."}
      - {name: stomachs, description: "One row per stomach and prey."}
      - {name: predator_abundance, description: "One row per stock, predator and year."}
      - {name: species_codes, description: "One row per stock, source of records and code of its own, look-alike or target species."}
      - {name: fisheries, description: "One row per stock that can have landings."}
      - {name: fishery_entries, description: "One row per entry in a list of areas or gears."}
      - {name: discard_settings, description: "One row per stock that estimates discards."}
      - {name: discard_ladders, description: "One row per step of a stock's pooling ladder."}
      - {name: discard_mortality, description: "One row per gear with a discard mortality of its own."}
      - {name: mesh_classes, description: "One row per stock and mesh class."}
      - {name: catch_bases, description: "One row per stock and way of counting its catch."}
      - {name: depth_splits, description: "One row per stock that is split by depth."}
      - {name: depth_curves, description: "One row per depth curve and month that it serves; month 0 is unknown."}
      - {name: gear_hindcasts, description: "One row per gear with a hindcast of its own."}
      - {name: length_comparisons, description: "One row per stock that compares port and sea samples."}
      - {name: length_splits, description: "One row per stock that is split by length."}
      - {name: fishing_years, description: "One row per stock whose year is not the calendar year."}
      - {name: half_years, description: "One row per stock with a catch composition and half year."}
      - {name: consumption_settings, description: "One row per stock that estimates consumption."}
      - {name: consumption_seasons, description: "One row per such stock and season."}
      - {name: predator_classes, description: "One row per stock, predator, size class and season."}
