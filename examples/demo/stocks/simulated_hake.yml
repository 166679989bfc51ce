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

status:
  index: fall
  biomass_years: 3
  biomass_target: {percentile: 75}
  f_years: 1
  f_threshold: {method: aim}
