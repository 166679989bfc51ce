-- One row per index and year: stratum means weighted by area, over the strata sampled that year.
{% set measures = ['kg', 'number'] %}

with weighted as (
    select
        index_id,
        year,
        {% for measure in measures %}
            sum({{ measure }}_unrecorded) as {{ measure }}_unrecorded,
            sum(area_nmi2 * {{ measure }}_mean) as {{ measure }}_total,
            sum(area_nmi2 * area_nmi2 * {{ measure }}_mean_variance) as {{ measure }}_variance,
            sum(area_nmi2) filter (where {{ measure }}_mean is null) as {{ measure }}_unknown_area,
        {% endfor %}
        sum(positive_tows) as positive_tows
    from {{ ref('int_stratum_means') }}
    group by index_id, year
),

with_areas as (
    select
        indices.index_id,
        coverage.year,
        {% for measure in measures %}
            coalesce(weighted.{{ measure }}_unrecorded, 0)::bigint as {{ measure }}_unrecorded,
            coalesce(weighted.{{ measure }}_total, 0) as {{ measure }}_total,
            coalesce(weighted.{{ measure }}_variance, 0) as {{ measure }}_variance,
            -- If no catch was recorded at all, the zeros that remain say nothing about the mean.
            case
                when coalesce(weighted.{{ measure }}_unrecorded, 0) = 0 or weighted.{{ measure }}_total > 0
                    then coverage.area_nmi2 - coalesce(weighted.{{ measure }}_unknown_area, 0)
            end as {{ measure }}_area,
        {% endfor %}
        coalesce(weighted.positive_tows, 0)::bigint as positive_tows
    from {{ ref('stg_indices') }} as indices
    inner join {{ ref('int_frame_coverage') }} as coverage on indices.frame_id = coverage.frame_id
    left join weighted on indices.index_id = weighted.index_id and coverage.year = weighted.year
)

select
    index_id,
    year,
    {% for measure in measures %}
        {{ measure }}_total / {{ measure }}_area as {{ measure }}_per_tow,
        sqrt({{ measure }}_variance) / {{ measure }}_area as {{ measure }}_per_tow_se,
    {% endfor %}
    positive_tows,
    kg_unrecorded as tows_without_weight,
    number_unrecorded as tows_without_number
from with_areas
