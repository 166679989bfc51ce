models:
  - name: consumption_by_season
    description: "One row per stock, year, predator, size class and season, by the evacuation rate model (Eggers 1977; Elliott and Persson 1978)."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: Calendar year.}
      - {name: predator, description: The predator's species code.}
      - {name: size_class, description: Size class of the predator.}
      - {name: season, description: Survey season.}
      - {name: consumption_mt, description: "Weight eaten; null if unknown."}
      - {name: g_per_predator, description: What one predator eats of the stock in the season.}
      - {name: ration_cv, description: "CV of what one predator eats, from the diet."}
      - {name: abundance, description: Number of predators.}
      - {name: abundance_cv, description: Its coefficient of variation.}
      - {name: is_supplied, description: Whether abundance comes from predator_abundance.}
      - {name: area_sampled_fraction, description: Share of the strata's area that had tows.}
      - {name: bottom_temp_c, description: Stratified mean bottom temperature.}
      - {name: temperature_filled, description: Whether that is the mean of other years.}
      - {name: diet_rule, description: "sampled, all years or all seasons."}
