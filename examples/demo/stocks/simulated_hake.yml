name: Simulated hake
simulated: true  # marks every page of the report
species: 901
areas: [525, 537]

indices:
  spring: &survey
    label: spring survey index
    survey: simulated
    season: spring
    strata: [110-140, 210-240]
    swept_area_nmi2: 0.0112
    fill_zero_weights: true
    intervals: {confidence: 0.9}
    ages: {plus_age: 7}
    mortality: {first_age: 3, natural_mortality: 0.4, periods: [1991-1999, 2000-2009, 2010-2016, 2017-2023]}
  fall:
    <<: *survey
    label: fall survey index
    season: fall
    winsorize: 0.25
    habitat: {size_classes_cm: [25]}
    distribution:
      regions: {west: [110-140], east: [210-240]}
  recruits:
    label: fall index of fish under 25 cm
    survey: simulated
    season: fall
    measure: number
    below_length_cm: 25

biology:
  recruit_age: 3
  size_classes_cm: [25]

indicators: {index: fall, recruit_age: 1}

discards:
  hindcast: {years: 1990-1992, base_years: 1993-1997}
landings_per_day: {gears: trawl}
catch_composition: {indices: [spring, fall]}
species_split:
  other_species: 904
  use: length
  length: {group_cm: 5}
  depth:  # from `codend fit depth_split`
    {intercept: 6.059, slope: -0.02258, intercept_se: 0.058, slope_se: 0.00028, correlation: -0.955}

consumption:
  survey: simulated
  swept_area_nmi2: 0.0112
  predators:
    902: {name: simulated dogfish, alpha: 0.002}
    903: {name: simulated goosefish}
    901: {name: simulated hake, size_classes_cm: [30], catchability: 0.5}

methods:
  aim: {index: fall, smoothing_years: 3, smoothing: trailing}
  ismooth: {indices: [spring, fall], lagged: [fall], last_year: 2024}
  asap:
    ages: 1-7
    natural_mortality: 0.4  # besides predation
    maturity: [0.076, 0.5, 0.924, 0.993, 0.999, 1, 1]
    stock_weights: [0.0237, 0.1051, 0.2188, 0.3358, 0.4395, 0.5243, 0.6266]  # kg on 1 January
    report_ages: 5-6
    consumption: true
    indices:
      spring: {time: 0.3, fixed_selectivity: 1}
      fall: {time: 0.8, fixed_selectivity: 1}
    jitters: 6
    profiles: {natural_mortality: [0.2, 0.3, 0.4, 0.5, 0.6]}
    sensitivities:
      no consumption: {consumption: false}
      fall survey alone: {without_indices: spring}

status:
  f_threshold: {method: asap, reference: f40}
  biomass_target: {method: asap}

previous_status:
  index: fall
  biomass_years: 3
  biomass_target: {percentile: 75}
  f_years: 1
  f_threshold: {method: aim}

projections:
  interim: {2025: {share_of_last_f: 1}}

advice: {p_star: policy, ofl_cv: 0.6}
