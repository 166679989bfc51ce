name: Northern red hake
scientific_name: Urophycis chuss
data_credit: Catch and indices are from NEFSC (2011), 51st Northeast Regional Stock Assessment Workshop, part C.

# Both indices come from index_series, so these entries only name them.
indices:
  spring: {label: NEFSC spring survey index, unit: kg/tow}
  fall: {label: NEFSC fall survey index, unit: kg/tow}

methods:
  aim: {index: spring, years: 1980-2009, smoothing_years: 1}

status:
  index: spring
  biomass_years: 3
  biomass_target: {mean_of_years: 1980-2010}
  f_years: 1
  f_threshold: {method: aim}

projections: {years: 3}

advice: {percentile: 40}
