-- One row per index and year: stratum means weighted by area, over the strata sampled that year.
{% set measures = ['kg', 'number'] %}

with weighted as (
    select
        index_id,
        year,
        {% for m in measures %}
            sum({{ m }}_unrecorded) as {{ m }}_unrecorded,
            sum(area_nmi2 * {{ m }}_mean) as {{ m }}_total,
            sum(area_nmi2) filter (where {{ m }}_mean is null) as {{ m }}_unknown_area,
            sum(area_nmi2 * area_nmi2 * {{ m }}_mean_variance) as {{ m }}_variance,
            sum(
                power(area_nmi2 * area_nmi2 * {{ m }}_mean_variance, 2) / nullif({{ m }}_tows - 1, 0)
            ) as {{ m }}_satterthwaite,
            -- What a stratum with one tow can borrow from the others.
            sum({{ m }}_mean_variance * {{ m }}_tows * ({{ m }}_tows - 1)) as {{ m }}_squares,
            sum({{ m }}_mean_variance * {{ m }}_tows * ({{ m }}_tows - 1) / nullif(power({{ m }}_mean, 2), 0))
            / nullif(sum({{ m }}_tows - 1) filter (where {{ m }}_mean > 0), 0)
            * sum(power(area_nmi2 * {{ m }}_mean, 2)) filter (where {{ m }}_tows = 1) as {{ m }}_cv_variance,
        {% endfor %}
        sum(area_nmi2 * area_nmi2 * means_covariance) as covariance,
        sum(positive_tows) as positive_tows
    from {{ ref('int_stratum_means') }}
    group by index_id, year
),

with_areas as (
    select
        indices.index_id,
        coverage.year,
        {% for m in measures %}
            coalesce(weighted.{{ m }}_unrecorded, 0)::bigint as {{ m }}_unrecorded,
            coalesce(weighted.{{ m }}_total, 0) as {{ m }}_total,
            coalesce(weighted.{{ m }}_variance, 0) as {{ m }}_variance,
            case indices.single_tow_rule
                when 'borrow_cv' then weighted.{{ m }}_cv_variance
                when 'borrow_variance'
                    then
                        coverage.single_tow_squared_area * weighted.{{ m }}_squares
                        / nullif(coverage.tows - coverage.strata, 0)
            end as {{ m }}_borrowed,
            power(weighted.{{ m }}_variance, 2) / nullif(weighted.{{ m }}_satterthwaite, 0) as {{ m }}_df,
            -- If no catch was recorded at all, the zeros that remain say nothing about the mean.
            case
                when coalesce(weighted.{{ m }}_unrecorded, 0) = 0 or weighted.{{ m }}_total > 0
                    then coverage.area_nmi2 - coalesce(weighted.{{ m }}_unknown_area, 0)
            end as {{ m }}_area,
        {% endfor %}
        coalesce(weighted.covariance, 0) as covariance,
        weighted.kg_total / nullif(weighted.number_total, 0) as ratio,
        coalesce(weighted.positive_tows, 0)::bigint as positive_tows
    from {{ ref('stg_indices') }} as indices
    inner join {{ ref('int_frame_coverage') }} as coverage on indices.frame_id = coverage.frame_id
    left join weighted on indices.index_id = weighted.index_id and coverage.year = weighted.year
)

select
    index_id,
    year,
    {% for m in measures %}
        {{ m }}_total / {{ m }}_area as {{ m }}_per_tow,
        sqrt({{ m }}_variance + coalesce({{ m }}_borrowed, 0)) / {{ m }}_area as {{ m }}_per_tow_se,
        {{ m }}_df as {{ m }}_degrees_of_freedom,
        {{ m }}_area,
    {% endfor %}
    ratio * number_area / kg_area as mean_weight_kg,
    case
        when kg_unrecorded + number_unrecorded = 0 and number_total > 0
            then sqrt(greatest(kg_variance - 2 * ratio * covariance + power(ratio, 2) * number_variance, 0))
    end / nullif(number_total, 0) as mean_weight_kg_se,
    positive_tows,
    kg_unrecorded as tows_without_weight,
    number_unrecorded as tows_without_number
from with_areas
