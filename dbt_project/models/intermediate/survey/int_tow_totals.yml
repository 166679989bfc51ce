models:
  - name: int_tow_totals
    description: One row per index and tow that has a catch row for the species. Other tows have no row.
    columns:
      - {name: index_id, description: The index.}
      - {name: tow_id, description: The tow's id.}
      - {name: year, description: Survey year.}
      - {name: stratum, description: Stratum code.}
      - {name: vessel, description: Vessel code.}
      - {name: recorded_kg, description: Weight of all sexes; null if not recorded.}
      - {name: recorded_number, description: Fish of all sexes; null if not recorded.}
      - {name: weight_factor, description: "The weight multipliers that hold at every length, over effort."}
      - {name: number_factor, description: The same for numbers.}
      - {name: calibrated_at_length, description: Whether factors at length apply as well.}

unit_tests:
  - name: sexes_add_and_factors_multiply_and_effort_divides
    description: Tow A's factors are 1.5 x 0.5 / 2 for weight and 2 x 0.25 / 2 for numbers.
    model: int_tow_totals
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1, species: "77"}]
      - input: ref('int_frame_tows')
        rows:
          - {frame_id: 1, survey: a, tow_id: A, year: 1984, vessel: DE, effort: 2}
          - {frame_id: 1, survey: a, tow_id: B, year: 1984, vessel: AL, effort: 1}
      - input: ref('stg_survey_catch')
        rows:
          - {survey: a, tow_id: A, species: "77", sex: male, weight_kg: 3, number: 1}
          - {survey: a, tow_id: A, species: "77", sex: female, weight_kg: 3, number: 2}
          - {survey: a, tow_id: A, species: "72", weight_kg: 99, number: 99}
          - {survey: a, tow_id: B, species: "77", sex: male, weight_kg: 1, number: 4}
          - {survey: a, tow_id: B, species: "77", sex: female, weight_kg: 4}
      - input: ref('int_calibration_matches')
        rows:
          - {index_id: 1, year: 1984, vessel: DE, weight_multiplier: 1.5, number_multiplier: 2}
          - {index_id: 1, year: 1984, vessel: DE, weight_multiplier: 0.5, number_multiplier: 0.25}
          - {index_id: 1, year: 1984, vessel: AL, length_cm: 20, weight_multiplier: 9, number_multiplier: 9}
    expect:
      rows:
        - {tow_id: A, recorded_kg: 6, recorded_number: 3, weight_factor: 0.375, number_factor: 0.25,
           calibrated_at_length: false}
        - {tow_id: B, recorded_kg: 5, recorded_number: null, weight_factor: 1, number_factor: 1,
           calibrated_at_length: true}
