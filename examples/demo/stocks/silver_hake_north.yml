name: Northern silver hake, 1973-92 (illustration)
scientific_name: Merluccius bilinearis
data_credit: Landings, surveys and per-recruit inputs are from Helser and Mayo (1994), NEFSC Reference Document 94-01.
notice: Illustration only. Helser and Mayo (1994) fitted no catch-at-age model, and this one leaves out discards.

indices:
  spring: {label: NEFSC spring survey index, unit: kg/tow}
  fall: {label: NEFSC fall survey index, unit: kg/tow}

methods:
  asap:
    ages: 1-6
    natural_mortality: 0.4
    maturity: [0.08, 0.7, 0.99, 1, 1, 1]
    stock_weights: [0.017, 0.076, 0.177, 0.312, 0.466, 0.632]
    spawning_time: 0.666
    report_ages: 3-5
    recruitment_cv: 0.8
    fleets:
      landings: {cv: 0.1, block_starts: 1978}  # most foreign fishing ended in 1977
    indices:
      spring: {cv: 0.6, selectivity: by_age, sample_size: 15}
      fall: {cv: 0.5, selectivity: by_age, sample_size: 15}
    peels: 5
  vpa: {natural_mortality: 0.4, terminal_f: 1, full_ages: 3-4}
  per_recruit:  # the paper's pattern of landings plus discards
    ages: 0-6
    natural_mortality: 0.4
    selectivity: [0.0001, 0.281, 0.494, 1, 1, 1, 1]
    maturity: [0, 0.08, 0.7, 0.99, 1, 1, 1]
    catch_weight_kg: [0.037, 0.078, 0.144, 0.218, 0.301, 0.394, 0.559]
    stock_weight_kg: [0.009, 0.017, 0.076, 0.177, 0.312, 0.466, 0.632]
    spawning_time: 0.666
    first_adult_age: 3
    spr_percents: [31, 40]
    sensitivities:
      landings only:
        selectivity: [0.0001, 0.049, 0.38, 1, 1, 1, 1]
        catch_weight_kg: [0.037, 0.097, 0.156, 0.222, 0.301, 0.394, 0.559]
      higher M on young fish: {natural_mortality: [0.8, 0.6, 0.4, 0.4, 0.4, 0.4, 0.4]}

status:
  f_threshold: {method: asap, reference: f40}
  biomass_target: {method: asap}

projections: {years: 3}

advice: {p_star: 0.4}
