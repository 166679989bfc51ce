name: 4VWX silver hake
scientific_name: Merluccius bilinearis
data_credit: The survey is that of Fisheries and Oceans Canada, Maritimes Region. The model follows Cook (2013).
species: 14

fishing_year:  # from one survey to the next
  first_month: july
  survey_months: {summer: july, winsorized: july}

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
    indices: [winsorized]
    years: 1993-2012
    sensitivities:
      as surveyed: {indices: [summer]}
    priors:
      r: {distribution: normal, mean: 0.84, sd: 0.13}
      k: from_index  # 90% between the largest survey biomass and six times that
      q: {lower: 0.05, upper: 1.1}

status:
  f_threshold: {method: production}
  biomass_target: {method: production}
  biomass_threshold: {fraction_of_target: 0.4}

projections:
  quota_year:
    first_month: april
    first_year: 2013
    catch_before: 6669  # July 2012 to March 2013
    early_share: 0.288  # April to June
  years: 2
  risk_shares: [0.8, 0.4]
  scenarios:
    No catch: 0
    Recent catch: 9890
    12,000 mt: 12000
    Quota: 15000
    18,000 mt: 18000
    Cook's catch at Fmsy: 45100

advice: {p_star: 0.25}
