models:
  - name: int_frame_strata
    description: One row per sampling frame and stratum.
    columns:
      - {name: frame_id, description: The sampling frame.}
      - {name: stratum, description: Stratum code without leading zeros.}
      - {name: stratum_label, description: Stratum code as typed.}
      - {name: area_nmi2, description: Area of the stratum.}

unit_tests:
  - name: ranges_and_single_codes_select_each_stratum_once
    model: int_frame_strata
    given:
      - input: ref('stg_frames')
        rows: [{frame_id: 1, survey: a}, {frame_id: 2, survey: b}]
      - input: ref('stg_frame_strata')
        rows:
          - {frame_id: 1, entry: 90-100, first_code: 90, last_code: 100}
          - {frame_id: 1, entry: "100", code: "100"}
          - {frame_id: 1, entry: 5Z1, code: 5Z1}
      - input: ref('stg_survey_strata')
        rows:
          - {survey: a, stratum: "100", stratum_number: 100}
          - {survey: a, stratum: "950", stratum_number: 950}
          - {survey: a, stratum: 5Z1}
          - {survey: b, stratum: "95", stratum_number: 95}
    expect:
      rows:
        - {frame_id: 1, stratum: "100"}
        - {frame_id: 1, stratum: 5Z1}
        - {frame_id: 2, stratum: "95"}
