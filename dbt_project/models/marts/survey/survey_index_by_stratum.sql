-- One row per stock, index, year and sampled stratum. A view, because it has a row for every zero.
{{ config(materialized='view') }}

with strata as (
    select
        indices.stock,
        indices.index_name,
        design.year,
        labels.stratum_label as stratum,
        case when design.equal_weights is not true then design.area_nmi2 end as area_nmi2,
        design.tows,
        {% for measure in ['kg', 'number'] %}
            case when means.index_id is null then 0 else means.{{ measure }}_mean end as {{ measure }}_per_tow,
            case
                when means.index_id is null and design.tows > 1 then 0 else sqrt(means.{{ measure }}_mean_variance)
            end as {{ measure }}_per_tow_se,
        {% endfor %}
        design.area_nmi2 / indices.swept_area_nmi2 as possible_tows
    from {{ ref('stg_indices') }} as indices
    inner join {{ ref('int_frame_design') }} as design on indices.frame_id = design.frame_id
    inner join {{ ref('int_frame_strata') }} as labels
        on design.frame_id = labels.frame_id and design.stratum = labels.stratum
    left join {{ ref('int_stratum_means') }} as means
        on indices.index_id = means.index_id and design.year = means.year and design.stratum = means.stratum
    where indices.of_predator is not true
)

select
    stock,
    index_name,
    year,
    stratum,
    area_nmi2,
    tows,
    kg_per_tow,
    kg_per_tow_se,
    number_per_tow,
    number_per_tow_se,
    kg_per_tow * possible_tows / 1000 as biomass_mt,
    number_per_tow * possible_tows as abundance
from strata
