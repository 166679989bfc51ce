name: Butterfish
scientific_name: Peprilus triacanthus
data_credit: Catch and indices are from NEFSC (2010), 49th Northeast Regional Stock Assessment Workshop, part B.

indices:
  spring_adults: {label: NEFSC spring index of ages 1+, unit: kg/tow}
  winter_adults: {label: NEFSC winter index of ages 1+, unit: kg/tow}
  fall_recruits: {label: NEFSC fall index of age 0, unit: kg/tow}
  fall_adults: {label: NEFSC fall index of ages 1+, unit: kg/tow}
  fall: {label: NEFSC fall index, unit: kg/tow}

methods:
  delay_difference:
    years: 1973-2008
    natural_mortality: 0.8
    rho: 0.81211
    j: 0.13312
    catch_error: {cv: 0.1}
    indices:  # each year's time_of_year, from tables B28-B31, is in index_series.csv
      spring_adults: {stage: adults, years: 1974-2008}
      winter_adults: {stage: adults}
      fall_recruits: {stage: recruits}
      fall_adults:
        stage: adults
        prior:
          area_nmi2: 46388
          swept_area_nmi2: 0.0112
          factors:
            albatross_over_bigelow: {mean: 0.5968, sd: 0.0978}
            bigelow_efficiency: {lower: 0.1, upper: 0.9}
            share_of_stock_in_survey: {lower: 0.5, upper: 0.9}
    peels: 5
    bootstraps: 1000
    sensitivities:
      M 0.6: {natural_mortality: 0.6}
      M 1.0: {natural_mortality: 1.0}
      Beverton-Holt recruitment: {recruitment: beverton_holt}
  envelope:  # illustrative ranges
    index: fall
    area_nmi2: 46388
    swept_area_nmi2: 0.0112
    catchability: [0.1, 0.5]
    f: [0.01, 0.8]
    natural_mortality: 0.8
  ismooth: {indices: fall}

# The review rejected the biomass reference points, so whether the stock is overfished is unknown.
status:
  f_threshold: {method: delay_difference, reference: f01}

projections:
  years: 5
  recruitment: {years: 1999-2008, model: lognormal}
  scenarios: {No catch: 0, 2008 catch: 1630, Twice the 2008 catch: 3260}
  equilibrium: {recruitment: {model: lognormal}}

advice: {method: ismooth}
