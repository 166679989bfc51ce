# Strata and status rules of NEFSC (2011). Overfishing stays unknown until catch_series has this stock.
name: Southern silver hake
scientific_name: Merluccius bilinearis
species: 72
areas: [525, 526, 533-539, 541-543, 562, 611-639]

indices:
  fall:
    label: NEFSC fall survey index
    survey: nefsc
    season: fall
    strata: [01010-01190, 01610-01760]
    swept_area_nmi2: 0.0112

status:
  index: fall
  biomass_years: 3
  biomass_target: {mean_of_years: 1973-1982}
  f_years: 3
  f_threshold: {mean_of_years: 1973-1982}
  last_year: 2009  # remove this line to assess the latest year
