# Strata and status rules of NEFSC (2011). Overfishing stays unknown until catch_series has this stock.
name: Northern silver hake
scientific_name: Merluccius bilinearis
species: 72
areas: [511-515, 521, 522, 561]

indices:
  fall:
    label: NEFSC fall survey index
    survey: nefsc
    season: fall
    strata: [01200-01300, 01360-01400]
    swept_area_nmi2: 0.0112

status:
  index: fall
  biomass_years: 3
  biomass_target: {mean_of_years: 1973-1982}
  f_years: 3
  f_threshold: {mean_of_years: 1973-1982}
  last_year: 2009  # remove this line to assess the latest year
