# Strata and status rules of NEFSC (2011).
name: Northern red hake
scientific_name: Urophycis chuss
species: 77
areas: [511-515, 521, 522, 561]

indices:
  spring:
    label: NEFSC spring survey index
    survey: nefsc
    season: spring
    strata: [01200-01300, 01360-01400]
    swept_area_nmi2: 0.0112
  fall:
    label: NEFSC fall survey index
    survey: nefsc
    season: fall
    strata: [01200-01300, 01360-01400]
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
