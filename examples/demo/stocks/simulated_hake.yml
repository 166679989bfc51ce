name: Simulated hake
simulated: true  # marks every page of the report
species: 901

indices:
  spring:
    label: spring survey index
    survey: simulated
    season: spring
    strata: [110-140, 210-240]
    swept_area_nmi2: 0.0112
  fall:
    label: fall survey index
    survey: simulated
    season: fall
    strata: [110-140, 210-240]
    swept_area_nmi2: 0.0112

methods:
  aim: {index: fall, smoothing_years: 3, smoothing: trailing}

status:
  index: fall
  biomass_years: 3
  biomass_target: {percentile: 75}
  f_years: 1
  f_threshold: {method: aim}
