# Strata and status rules of NEFSC (2011).
name: Southern red hake
scientific_name: Urophycis chuss
species: 77
areas: [525, 526, 533-539, 541-543, 562, 611-639]

indices:
  spring:
    label: NEFSC spring survey index
    survey: nefsc
    season: spring
    strata: [01010-01190, 01610-01760]
    swept_area_nmi2: 0.0112
  fall:
    label: NEFSC fall survey index
    survey: nefsc
    season: fall
    strata: [01010-01190, 01610-01760]
    swept_area_nmi2: 0.0112

methods:
  aim: {index: spring, years: 1980-2009, smoothing_years: 1}

status:
  index: spring
  biomass_years: 3
  biomass_target: {mean_of_years: 1980-2010}
  f_years: 1
  f_threshold: {method: aim}
  last_year: 2010  # remove this line once catch_series runs to the present
