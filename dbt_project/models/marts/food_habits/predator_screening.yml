models:
  - name: predator_screening
    description: One row per stock and predator that ate it.
    columns:
      - {name: stock, description: The stock's id.}
      - {name: predator, description: The predator's species code.}
      - {name: stomachs, description: "Number of stomachs, empty ones included."}
      - {name: stomachs_with_prey, description: Stomachs that held the stock.}
      - {name: highest_diet_share, description: The highest diet share of a five-year block.}
      - {name: fewest_tows, description: The fewest tows of a two-year block.}
      - {name: fewest_stomachs, description: The fewest stomachs of a three-year block.}
      - {name: is_consistent, description: Whether the predator passes the screening.}

unit_tests:
  - name: a_predator_with_few_tows_is_not_consistent
    model: predator_screening
    given:
      - input: ref('stg_survey_catch')
        rows: [{survey: a, tow_id: A, species: "15", number: 30}]
      - input: ref('int_diet_years')
        rows: [{stock: s, year: 2000, years_in: 0}]
      - input: ref('int_stomachs')
        format: csv
        rows: |
          stock,year,survey,tow_id,predator,contents_g,prey_g
          s,2000,a,A,15,6,2
          s,2000,a,A,15,2,0
          s,2000,a,A,73,2,0
    expect:
      rows: [{predator: "15", highest_diet_share: 0.25, fewest_tows: 1, fewest_stomachs: 2, is_consistent: false}]
