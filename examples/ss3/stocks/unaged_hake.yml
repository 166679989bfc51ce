name: Simulated unaged hake
simulated: true  # marks every page of the report
species: 911
areas: 515

indices:
  spring: {label: spring survey index, survey: shelf, season: spring, lengths: true}
  # As in the paper, age 0 is taken out of the fall survey, and the youngest fish of each survey are a recruit index.
  fall: {label: fall survey index from 18 cm, survey: shelf, season: fall, lengths: true, min_length_cm: 18}
  spring_recruits:
    {label: spring index of age 1, survey: shelf, season: spring, measure: number, min_length_cm: 10, below_length_cm: 23}
  fall_recruits: {label: fall index of age 0, survey: shelf, season: fall, measure: number, below_length_cm: 18}

discards: true
catch_composition: {indices: [spring, fall]}
consumption:
  survey: shelf
  swept_area_nmi2: 0.0112
  prey_bin_cm: 1
  predators:
    912: {name: simulated dogfish}

methods:
  ss3:
    ages: 0-9
    natural_mortality: 0.3  # besides predation
    growth: {asymptotic_length_cm: 50, k: 0.35, t0: -0.1, cv: 0.09}
    length_weight: {log_a: -12.2, b: 3.06}
    maturity: [0, 0.1, 0.6, 0.95, 1, 1, 1, 1, 1, 1]
    bin_cm: 1
    recruitment_cv: 0.5  # about a mean: the paper's final runs have no stock-recruit curve
    fleets:
      landings: {selectivity: logistic}
      discards: {selectivity: double_normal}
      recreational: {selectivity_of: landings}
    consumption: {pool_lengths_in: 2010}  # the paper has a single length composition of prey
    indices:
      spring: {selectivity: logistic}
      fall: {ages: 1-9}
      spring_recruits: {age: 1}
      fall_recruits: {age: 0}
    peels: 5
    profiles: {natural_mortality: [0.2, 0.25, 0.3, 0.35, 0.4]}
    sensitivities:  # the paper's trials
      Beverton-Holt: {recruitment: beverton_holt, steepness: 0.8}
      Ricker: {recruitment: ricker, steepness: 0.8}
      larger at age 1: {growth: {t0: -0.2}}
      prey sampled in January: {consumption: {time: 0}}
      M at age for consumption:
        consumption: false
        natural_mortality: [0.5, 0.85, 0.5, 0.35, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3]

status:
  f_threshold: {method: ss3, reference: spr}
  biomass_target: {method: ss3}

projections: {years: 3}

advice: {p_star: 0.4, ofl_cv: 0.6}
