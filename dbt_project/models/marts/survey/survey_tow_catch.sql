-- One row per stock, index and valid tow. A view, because it has a row for every zero.
{{ config(materialized='view') }}

select
    indices.stock,
    indices.index_name,
    members.year,
    members.tow_id,
    strata.stratum_label as stratum,
    strata.area_nmi2,
    tows.lat,
    tows.lon,
    tows.depth_m,
    tows.bottom_temp_c,
    tows.salinity,
    {% for column in ['weight_kg', 'number'] %}
        case when catches.tow_id is null then 0 else catches.{{ column }} end as {{ column }},
    {% endfor %}
    case when catches.tow_id is null then 0 else shares.influence end as influence,
    coalesce(catches.winsorizing_factor, 1) as winsorizing_factor,
    coalesce(catches.weight_filled, false) as weight_filled,
    coalesce(catches.is_measured, false) as is_measured
from {{ ref('stg_indices') }} as indices
inner join {{ ref('int_frame_tows') }} as members on indices.frame_id = members.frame_id
inner join {{ ref('int_frame_strata') }} as strata
    on members.frame_id = strata.frame_id and members.stratum = strata.stratum
inner join {{ ref('stg_survey_tows') }} as tows on members.survey = tows.survey and members.tow_id = tows.tow_id
left join {{ ref('int_tow_catch') }} as catches
    on indices.index_id = catches.index_id and members.tow_id = catches.tow_id
left join {{ ref('int_tow_influence') }} as shares
    on indices.index_id = shares.index_id and members.tow_id = shares.tow_id
where indices.of_predator is not true
