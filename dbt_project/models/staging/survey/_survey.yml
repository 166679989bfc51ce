models:
  - name: stg_survey_strata
    description: One row per survey and stratum.
    data_tests:
      - listed_once: {arguments: {key: [survey, stratum], what: "stratum {stratum_label} of survey {survey}"}}
    columns:
      - &source_file {name: source_file, description: The input file.}
      - &source_row {name: source_row, description: The row in that file.}
      - &survey {name: survey, description: "Survey name, in lower case."}
      - &stratum {name: stratum, description: Stratum code without leading zeros.}
      - &stratum_label {name: stratum_label, description: Stratum code as typed.}
      - &stratum_number {name: stratum_number, description: "Stratum code as a number, if it is one."}
      - {name: area_nmi2, description: Area of the stratum; 1 where strata have equal weight.}
      - {name: equal_weights, description: "Whether the survey's strata have no areas, and count alike."}
      - {name: is_box, description: Whether the stratum has bounds.}
      - {name: lat_from, description: The southern bound.}
      - {name: lat_below, description: "The northern bound, which lies outside."}
      - {name: depth_from_m, description: The shallow bound.}
      - {name: depth_below_m, description: "The deep bound, which lies outside."}
      - {name: first_year, description: The first year in which it is part of the design.}
      - {name: last_year, description: The last such year.}

  - name: stg_survey_tows
    description: One row per tow.
    data_tests:
      - listed_once: {arguments: {key: [survey, tow_id], what: "tow {tow_id} of survey {survey}"}}
    columns:
      - *source_file
      - *source_row
      - *survey
      - &tow_id {name: tow_id, description: The tow's id within its survey.}
      - {name: year, description: Calendar year.}
      - {name: season, description: "Season, in lower case; autumn is fall."}
      - *stratum
      - *stratum_label
      - *stratum_number
      - {name: vessel, description: "Vessel code, in upper case."}
      - {name: date, description: Day of the tow.}
      - {name: lat, description: Decimal degrees north.}
      - {name: lon, description: Decimal degrees east.}
      - {name: depth_m, description: Bottom depth.}
      - {name: bottom_temp_c, description: Bottom temperature.}
      - {name: salinity, description: Bottom salinity.}
      - {name: effort, description: Effort in standard tows; null counts as 1.}
      - {name: valid, description: Whether estimates use the tow.}

  - name: stg_survey_catch
    description: One row per tow, species and sex.
    data_tests:
      - listed_once:
          arguments: {key: [survey, tow_id, species, sex], what: "species {species} (sex {sex}) in tow {tow_id}"}
      - has_tow
    columns:
      - *source_file
      - *source_row
      - *survey
      - *tow_id
      - &species {name: species, description: Species code without leading zeros.}
      - &sex {name: sex, description: "male, female, unknown, or the agency's own code."}
      - {name: weight_kg, description: Weight caught; null if not recorded.}
      - {name: number, description: Fish caught; null if not recorded.}

  - name: stg_survey_lengths
    description: One row per tow, species, sex and length.
    data_tests:
      - listed_once:
          arguments:
            key: [survey, tow_id, species, sex, length_cm]
            what: "length {length_cm} of species {species} (sex {sex}) in tow {tow_id}"
      - has_tow
    columns:
      - *source_file
      - *source_row
      - *survey
      - *tow_id
      - *species
      - *sex
      - {name: length_cm, description: Length class; null for fish that were not measured.}
      - {name: number, description: Fish at this length.}

  - name: stg_specimens
    description: One row per fish examined.
    data_tests: [has_tow]
    columns:
      - *source_file
      - *source_row
      - {name: fish_of_row, description: "Its number within that row, which may stand for several like fish."}
      - *survey
      - *tow_id
      - *species
      - *sex
      - {name: length_cm, description: Length of the fish.}
      - {name: weight_kg, description: Weight of the fish.}
      - {name: age, description: Age in years.}
      - {name: mature, description: Whether the fish is mature.}

  - name: stg_calibrations
    description: One row per calibration factor. A null condition matches every tow.
    data_tests:
      - listed_once:
          arguments:
            key: [survey, species, season, vessel, first_year, last_year, length_cm, weight_multiplier,
                  number_multiplier]
            what: "this factor for species {species}"
    columns:
      - *source_file
      - *source_row
      - *survey
      - *species
      - {name: season, description: The season it is limited to.}
      - {name: vessel, description: The vessel it is limited to.}
      - {name: first_year, description: The first year it applies.}
      - {name: last_year, description: The last year it applies.}
      - {name: length_cm, description: The length it is limited to.}
      - {name: weight_multiplier, description: Multiplies weight.}
      - {name: number_multiplier, description: Multiplies numbers.}
      - {name: note, description: "What the factor corrects, in the user's words."}

  - name: stg_index_series
    description: One row per stock, index and year of an index estimated elsewhere.
    data_tests:
      - listed_once:
          arguments: {key: [stock, index_name, year], what: "index {index_name} of {stock} in {year}"}
      - has_stock_file: {config: {severity: warn}}
    columns:
      - *source_file
      - *source_row
      - &stock {name: stock, description: The stock's id.}
      - &index_name {name: index_name, description: The index's name.}
      - &year
        name: year
        description: Calendar year.
        data_tests: [within: {arguments: {at_least: 1500, at_most: 2200, advice: Write it in four digits.}}]
      - name: value
        description: The index; null for a year with no survey.
        data_tests: &not_negative [within: {arguments: {at_least: 0, advice: Leave it empty if unknown.}}]
      - name: cv
        description: Coefficient of variation.
        data_tests: [within: {arguments: {at_least: 0, at_most: 10, advice: Write 25% as 0.25.}}]
      - name: time_of_year
        description: The fraction of the year at which the survey was made.
        data_tests: [within: {arguments: {at_least: 0, at_most: 1, advice: Write 1 October as 0.75.}}]

  - name: stg_length_weight
    description: One row per survey, species and season. A null season serves those with no row of their own.
    data_tests:
      - listed_once: {arguments: {key: [survey, species, season], what: "species {species} (season {season})"}}
    columns:
      - *source_file
      - *source_row
      - *survey
      - *species
      - {name: season, description: The season it is limited to.}
      - {name: log_a, description: Natural logarithm of the weight in kg of a fish of 1 cm.}
      - {name: b, description: The exponent of length.}

  - name: stg_index_at_age
    description: One row per stock, index, year and age of numbers estimated elsewhere.
    data_tests:
      - listed_once:
          arguments: {key: [stock, index_name, year, age], what: "age {age} of index {index_name} in {year}"}
      - has_stock_file: {config: {severity: warn}}
    columns:
      - *source_file
      - *source_row
      - *stock
      - *index_name
      - *year
      - name: age
        description: Age in years.
        data_tests: [within: {arguments: {at_least: 0, at_most: 250}}]
      - name: number_per_tow
        description: Numbers at this age; null if unknown.
        data_tests: *not_negative
      - name: weight_kg
        description: Mean weight of a fish.
        data_tests: *not_negative
