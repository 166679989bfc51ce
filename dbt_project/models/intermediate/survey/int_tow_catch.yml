models:
  - name: int_tow_catch
    description: >
      One row per index and tow that has a catch row for the species, per standard tow and calibrated.
      Tows without the species have no row.
    columns:
      - {name: index_id, description: The index.}
      - {name: tow_id, description: The tow's id.}
      - {name: year, description: Survey year.}
      - {name: stratum, description: Stratum code.}
      - {name: weight_kg, description: Weight of all sexes; null if not recorded.}
      - {name: number, description: "Fish of all sexes, not rounded; null if not recorded."}

unit_tests:
  - name: sexes_add_and_factors_multiply_and_effort_divides
    description: Tow A is (3 + 3) kg x 1.5 x 0.5 / 2 and (1 + 2) fish x 2 x 0.25 / 2.
    model: int_tow_catch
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
    expect:
      rows:
        - {tow_id: A, weight_kg: 2.25, number: 0.75}
        - {tow_id: B, weight_kg: 5, number: null}
