models:
  - name: int_stratum_means
    description: >
      One row per index, year and stratum with a catch row. A sampled stratum with no row has mean and
      variance 0. A tow whose weight or count was not recorded is left out of that mean alone.
    columns:
      - {name: index_id, description: The index.}
      - {name: year, description: Survey year.}
      - {name: stratum, description: Stratum code.}
      - {name: area_nmi2, description: Area of the stratum.}
      - {name: kg_unrecorded, description: Tows with a catch row but no weight.}
      - {name: kg_tows, description: Tows in the mean weight.}
      - {name: kg_mean, description: Mean weight per tow; null if no tow's weight is known.}
      - {name: kg_mean_variance, description: "Variance of that mean, s²/n; null for a single tow."}
      - {name: number_unrecorded, description: Tows with a catch row but no count.}
      - {name: number_tows, description: Tows in the mean number.}
      - {name: number_mean, description: Mean number per tow; null if no tow's count is known.}
      - {name: number_mean_variance, description: "Variance of that mean, s²/n; null for a single tow."}
      - {name: means_covariance, description: Covariance of the two means; valid if nothing is unrecorded.}
      - {name: positive_tows, description: Tows that caught the species.}

unit_tests:
  - name: tows_without_the_species_count_as_zero_and_unrecorded_counts_do_not
    description: >
      Stratum 1 has weights 6, 0, 0: mean 2, s² = 12, s²/n = 4. Stratum 2 has weights 5, 5 and one count, 10.
    model: int_stratum_means
    given:
      - input: ref('stg_indices')
        rows: [{index_id: 1, frame_id: 1}]
      - input: ref('int_frame_design')
        rows:
          - {frame_id: 1, year: 2000, stratum: "1", tows: 3}
          - {frame_id: 1, year: 2000, stratum: "2", tows: 2}
      - input: ref('int_lent_lengths')
        rows: []
      - input: ref('int_tow_catch')
        rows:
          - {index_id: 1, year: 2000, stratum: "1", weight_kg: 6, number: 3}
          - {index_id: 1, year: 2000, stratum: "2", weight_kg: 5}
          - {index_id: 1, year: 2000, stratum: "2", weight_kg: 5, number: 10}
    expect:
      rows:
        - {stratum: "1", kg_mean: 2, kg_mean_variance: 4, number_mean: 1, number_mean_variance: 1}
        - {stratum: "2", kg_mean: 5, kg_mean_variance: 0, number_mean: 10, number_mean_variance: null}
