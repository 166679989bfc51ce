models:
  - name: total_consumption
    description: "One row per stock and year: all predators together, beside the catch."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: consumption_mt, description: "Weight eaten, of prey from `first_age` on; null if unknown."}
      - {name: cv, description: Coefficient of variation.}
      - {name: moving_mean_mt, description: Centred moving mean.}
      - {name: cannibalism_share, description: Share eaten by the stock's own species.}
      - {name: consumption_per_catch, description: Consumption over total catch.}
      - {name: all_ages_mt, description: "Weight eaten, with the prey under `first_age`; null if unknown."}

unit_tests:
  - name: predators_add_up_and_cannibalism_is_the_stocks_own_species
    model: total_consumption
    given:
      - input: ref('consumption')
        rows:
          - {stock: s, year: 2000, predator: "15", consumption_mt: 60}
          - {stock: s, year: 2000, predator: "72", consumption_mt: 20}
          - {stock: s, year: 2001, predator: "15", consumption_mt: 40}
      - input: ref('int_counted_influences')
        rows:
          - {stock: s, year: 2000, predator: "15", sampling_unit: a, influence_mt: 30}
          - {stock: s, year: 2000, predator: "15", sampling_unit: b, influence_mt: 25}
          - {stock: s, year: 2000, predator: "72", sampling_unit: b, influence_mt: 15}
          - {stock: s, year: 2001, predator: "15", sampling_unit: a, influence_mt: 20}
      - input: source('raw', 'consumption_settings')
        rows: [{stock: s, species: "072", smoothing_years: 3}]
      - input: ref('total_catch')
        rows: [{stock: s, year: 2000, catch_mt: 20}]
    expect:
      rows:
        - {year: 2000, cv: 0.625, moving_mean_mt: 60, cannibalism_share: 0.25, consumption_per_catch: 4}
        - {year: 2001, cv: 0.5, moving_mean_mt: 60, cannibalism_share: 0, consumption_per_catch: null}
