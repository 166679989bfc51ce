# The file's name is the stock's id, as used in catch_series and index_series. Only `name` is required.
name: My stock

# The species code in the survey files.
# species: 77

# Indices to compute from survey records. One that index_series supplies needs no entry.
# indices:
#   spring:
#     survey: my_survey
#     season: spring
#     strata: [01200-01300, 01360]   # codes and ranges; default: every stratum with an area
#     swept_area_nmi2: 0.0112        # of one standard tow, for biomass and abundance

# methods:
#   aim: {index: spring, years: 1980-2009, smoothing_years: 1}

# status:
#   index: spring
#   biomass_years: 3                             # current biomass is the mean of this many years
#   biomass_target: {mean_of_years: 1980-2010}   # or {percentile: 75}, or {value: 2.5}
#   f_years: 1
#   f_threshold: {method: aim}                   # or {mean_of_years: 1973-1982}, or {value: 2570}

# advice: {percentile: 40}   # the ABC, as a percentile of the overfishing limit
