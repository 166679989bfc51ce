-- One row per stock, index and year. Swept-area totals are for the strata sampled that year.
with delta as (
    select
        index_id,
        {% for measure in ['kg', 'number'] %}
            sum(area_nmi2 * delta_mean) filter (where measure = '{{ measure }}') as {{ measure }}_total,
            sum(power(area_nmi2, 2) * delta_variance)
            filter (where measure = '{{ measure }}') as {{ measure }}_variance,
        {% endfor %}
        year
    from {{ ref('int_stratum_delta_means') }}
    group by index_id, year
),

expanded as (
    select
        indices.stock,
        indices.index_name,
        means.*,
        {% for measure in ['kg', 'number'] %}
            -- Unknown wherever the arithmetic mean is.
            coalesce(delta.{{ measure }}_total, 0) / means.{{ measure }}_area as delta_{{ measure }}_per_tow,
            sqrt(coalesce(delta.{{ measure }}_variance, 0))
            / means.{{ measure }}_area as delta_{{ measure }}_per_tow_se,
        {% endfor %}
        coverage.tows,
        coverage.strata,
        coverage.single_tow_strata,
        case when coverage.equal_weights is not true then coverage.area_nmi2 end as area_nmi2,
        coverage.area_sampled_fraction,
        coverage.time_of_year,
        coverage.area_nmi2 / indices.swept_area_nmi2 as possible_tows
    from {{ ref('int_stratified_means') }} as means
    inner join {{ ref('stg_indices') }} as indices on means.index_id = indices.index_id
    inner join {{ ref('int_frame_coverage') }} as coverage
        on indices.frame_id = coverage.frame_id and means.year = coverage.year
    left join delta on means.index_id = delta.index_id and means.year = delta.year
    where indices.of_predator is not true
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
    kg_degrees_of_freedom,
    number_degrees_of_freedom,
    delta_kg_per_tow,
    delta_kg_per_tow_se,
    delta_number_per_tow,
    delta_number_per_tow_se,
    mean_weight_kg,
    mean_weight_kg_se,
    kg_per_tow * possible_tows / 1000 as biomass_mt,
    kg_per_tow_se * possible_tows / 1000 as biomass_mt_se,
    number_per_tow * possible_tows as abundance,
    number_per_tow_se * possible_tows as abundance_se,
    strata,
    single_tow_strata,
    area_nmi2,
    area_sampled_fraction,
    tows_without_weight,
    tows_without_number,
    time_of_year
from expanded
