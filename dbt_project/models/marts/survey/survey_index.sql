-- One row per stock, index and year. Swept-area totals are for the strata sampled that year.
with expanded as (
    select
        indices.stock,
        indices.index_name,
        means.*,
        coverage.tows,
        coverage.strata,
        coverage.single_tow_strata,
        coverage.area_nmi2,
        coverage.area_sampled_fraction,
        coverage.area_nmi2 / indices.swept_area_nmi2 as possible_tows
    from {{ ref('int_stratified_means') }} as means
    inner join {{ ref('stg_indices') }} as indices on means.index_id = indices.index_id
    inner join {{ ref('int_frame_coverage') }} as coverage
        on indices.frame_id = coverage.frame_id and means.year = coverage.year
)

select
    stock,
    index_name,
    year,
    tows,
    positive_tows,
    kg_per_tow,
    kg_per_tow_se,
    number_per_tow,
    number_per_tow_se,
    kg_per_tow * possible_tows / 1000 as biomass_mt,
    kg_per_tow_se * possible_tows / 1000 as biomass_mt_se,
    number_per_tow * possible_tows as abundance,
    number_per_tow_se * possible_tows as abundance_se,
    strata,
    single_tow_strata,
    area_nmi2,
    area_sampled_fraction,
    tows_without_weight,
    tows_without_number
from expanded
