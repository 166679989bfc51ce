models:
  - name: int_calibration_matches
    description: One row per index, year, vessel and calibration row that applies to those tows.
    columns:
      - {name: index_id, description: The index.}
      - {name: year, description: Survey year.}
      - {name: vessel, description: The vessel that made the tows.}
      - {name: tows, description: The vessel's tows that year.}
      - {name: source_file, description: The calibration's file.}
      - {name: source_row, description: The calibration's row.}
      - {name: names_vessel, description: Whether the calibration is limited to this vessel.}
      - {name: length_cm, description: The length that the calibration is limited to.}
      - {name: from_length_cm, description: The shortest length it serves; null for the first of a set.}
      - {name: to_length_cm, description: It serves lengths below this; null for the last of a set.}
      - {name: weight_multiplier, description: Multiplies weight.}
      - {name: number_multiplier, description: Multiplies numbers.}
      - {name: note, description: "What the factor corrects, in the user's words."}

unit_tests:
  - name: a_calibration_applies_by_species_season_vessel_and_period
    model: int_calibration_matches
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1, species: "77", calibrate: true}, {index_id: 2, frame_id: 1, species: "77", calibrate: false}]
      - input: ref('stg_frames')
        rows: [{frame_id: 1, survey: a, season: fall}]
      - input: ref('int_frame_tows')
        rows:
          - {frame_id: 1, year: 1984, vessel: DE}
          - {frame_id: 1, year: 1985, vessel: AL}
          - {frame_id: 1, year: 2009, vessel: HB}
      - input: ref('stg_calibrations')
        rows:
          - {source_row: 2, survey: a, species: "77", last_year: 1984}
          - {source_row: 3, survey: a, species: "77", vessel: DE}
          - {source_row: 4, survey: a, species: "77", vessel: HB, season: fall, first_year: 2009}
          - {source_row: 5, survey: a, species: "77", vessel: HB, season: spring}
          - {source_row: 6, survey: a, species: "72"}
          - {source_row: 7, survey: b, species: "77"}
    expect:
      rows:
        - {year: 1984, source_row: 2}
        - {year: 1984, source_row: 3}
        - {year: 2009, source_row: 4}
