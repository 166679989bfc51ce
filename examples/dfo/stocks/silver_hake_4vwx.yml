name: 4VWX silver hake
scientific_name: Merluccius bilinearis
data_credit: The survey is that of Fisheries and Oceans Canada, Maritimes Region. The model follows Cook (2013).
species: 14

indices:
  summer: &summer
    label: summer survey biomass
    survey: dfo_maritimes
    season: summer
    strata: [440-483]
    swept_area_nmi2: 0.0118006
    measure: biomass
  winsorized:
    <<: *summer
    label: winsorized summer survey biomass
    winsorize: 0.4

methods:
  production:
    indices: [summer]
    years: 1993-2012
    sensitivities:
      winsorized: {indices: [winsorized]}
    priors:
      r: {distribution: normal, mean: 0.84, sd: 0.13}
      k: from_index  # 90% between the largest survey biomass and six times that
      q: {lower: 0.05, upper: 1.1}

status:
  f_threshold: {method: production}
  biomass_target: {method: production}
  biomass_threshold: {fraction_of_target: 0.4}

projections:
  years: 2
  scenarios: {No catch: 0, Recent catch: 9890, Quota: 15000, At Fmsy: {share_of_threshold: 1}}

advice: {p_star: 0.25}
