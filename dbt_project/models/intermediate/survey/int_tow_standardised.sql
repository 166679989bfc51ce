-- One row per index and tow with a catch row: per standard tow, calibrated, and within the index's lengths.
with from_lengths as (
    select
        index_id,
        tow_id,
        sum(weight_kg * in_range::integer) as weight_kg,
        sum(number * in_range::integer) as number,
        bool_or(weight_rebuilt) as weight_rebuilt
    from {{ ref('int_tow_lengths') }}
    group by index_id, tow_id
),

tows as (
    select
        totals.*,
        totals.recorded_kg * totals.weight_factor as whole_kg,
        totals.recorded_number * totals.number_factor as whole_number,
        from_lengths.weight_kg as length_kg,
        case when totals.recorded_number is not null then from_lengths.number end as length_number,
        from_lengths.tow_id is not null as is_measured,
        coalesce(from_lengths.weight_rebuilt, false) as weight_rebuilt,
        totals.calibrated_at_length
        or coalesce(indices.min_length_cm, indices.below_length_cm) is not null as needs_lengths
    from {{ ref('int_tow_totals') }} as totals
    inner join {{ ref('stg_indices') }} as indices on totals.index_id = indices.index_id
    left join from_lengths on totals.index_id = from_lengths.index_id and totals.tow_id = from_lengths.tow_id
),

-- An unmeasured catch is taken to be like the measured ones of that vessel and year.
pooled as (
    select
        index_id,
        year,
        vessel,
        sum(length_kg) filter (where whole_kg is not null) / nullif(sum(whole_kg), 0) as kg_ratio,
        sum(length_number) / nullif(sum(whole_number), 0) as number_ratio
    from tows
    where is_measured and needs_lengths
    group by index_id, year, vessel
)

select
    tows.index_id,
    tows.tow_id,
    tows.year,
    tows.stratum,
    {% for measure, column in [('kg', 'weight_kg'), ('number', 'number')] %}
        case
            when tows.is_measured and (tows.needs_lengths or tows.weight_rebuilt) then tows.length_{{ measure }}
            when not tows.needs_lengths or tows.whole_{{ measure }} = 0 then tows.whole_{{ measure }}
            else tows.whole_{{ measure }} * pooled.{{ measure }}_ratio
        end as {{ column }},
    {% endfor %}
    tows.is_measured,
    tows.needs_lengths,
    tows.weight_rebuilt and not tows.calibrated_at_length as weight_filled
from tows
left join pooled
    on tows.index_id = pooled.index_id and tows.year = pooled.year and tows.vessel is not distinct from pooled.vessel
