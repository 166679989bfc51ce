-- One row per index and measured tow whose lengths also stand for unmeasured catches. Such a tow moves the index twice:
-- by its own catch, and by the share that it lends. The shift is the second, as an addition to its catch.
{% set measures = {'kg': ('weight_kg', 'weight_factor'), 'number': ('number', 'number_factor')} %}

with tows as (
    select
        index_id,
        tow_id,
        tows.year,
        totals.vessel,
        tows.is_measured,
        {% for measure, (column, factor) in measures.items() %}
            case when tows.is_measured and totals.recorded_{{ measure }} is not null then tows.{{ column }} end
                as counted_{{ measure }},
            case when tows.is_measured then totals.recorded_{{ measure }} * totals.{{ factor }} end
                as whole_{{ measure }},
            case when not tows.is_measured then tows.{{ column }} end as borrowed_{{ measure }},
        {% endfor %}
        design.area_nmi2 / design.tows as tow_area
    from {{ ref('int_tow_standardised') }} as tows
    inner join {{ ref('int_tow_totals') }} as totals using (index_id, tow_id)
    inner join {{ ref('stg_indices') }} as indices using (index_id)
    inner join {{ ref('int_frame_design') }} as design
        on indices.frame_id = design.frame_id and tows.year = design.year and tows.stratum = design.stratum
    where tows.needs_lengths
),

shifts as (
    select
        index_id,
        tow_id,
        {% for measure in measures %}
            (
                counted_{{ measure }} / nullif(sum(counted_{{ measure }}) over pool, 0)
                - whole_{{ measure }} / nullif(sum(whole_{{ measure }}) over pool, 0)
            ) * sum(borrowed_{{ measure }} * tow_area) over pool / tow_area as {{ measure }}_shift,
        {% endfor %}
        is_measured
    from tows
    window pool as (partition by index_id, year, vessel)
)

select
    index_id,
    tow_id,
    kg_shift,
    number_shift
from shifts
where is_measured and coalesce(kg_shift, number_shift) is not null
