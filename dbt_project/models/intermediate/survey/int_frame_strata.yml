models:
  - name: int_frame_strata
    description: One row per sampling frame and stratum.
    columns:
      - {name: frame_id, description: The sampling frame.}
      - {name: stratum, description: Stratum code without leading zeros.}
      - {name: stratum_label, description: Stratum code as typed.}
      - {name: area_nmi2, description: Area of the stratum.}
      - {name: equal_weights, description: "Whether the strata have no areas, and each counts as 1."}
      - {name: first_year, description: The first year in which it is part of the design.}
      - {name: last_year, description: The last such year.}

unit_tests:
  - name: a_range_takes_the_strata_ever_sampled_in_its_season_and_each_only_once
    model: int_frame_strata
    given:
      - input: ref('stg_frames')
        rows: [{frame_id: 1, survey: a, season: fall}, {frame_id: 2, survey: b, season: fall}]
      - input: ref('stg_survey_tows')
        rows:
          - {survey: a, season: fall, stratum: "100", valid: true}
          - {survey: a, season: fall, stratum: "91", valid: true}
          - {survey: a, season: spring, stratum: "92", valid: true}
          - {survey: a, season: fall, stratum: "93", valid: false}
      - input: ref('stg_frame_strata')
        rows:
          - {frame_id: 1, entry: 90-100, first_code: 90, last_code: 100}
          - {frame_id: 1, entry: "100", code: "100"}
          - {frame_id: 1, entry: 5Z1, code: 5Z1}
      - input: ref('stg_survey_strata')
        rows:
          - {survey: a, stratum: "100", stratum_number: 100}
          - {survey: a, stratum: "91", stratum_number: 91}
          - {survey: a, stratum: "92", stratum_number: 92}
          - {survey: a, stratum: "93", stratum_number: 93}
          - {survey: a, stratum: "94", stratum_number: 94}
          - {survey: a, stratum: "950", stratum_number: 950}
          - {survey: a, stratum: 5Z1}
          - {survey: b, stratum: "95", stratum_number: 95}
    expect:
      rows:
        - {frame_id: 1, stratum: "100"}
        - {frame_id: 1, stratum: "91"}
        - {frame_id: 1, stratum: 5Z1}
        - {frame_id: 2, stratum: "95"}
