{{ config(severity='warn') }}

with spans as (
    select
        {{ first_place() }},
        index_id,
        year,
        min(length_cm) as shortest_cm,
        max(length_cm) as longest_cm
    from {{ ref('int_calibration_matches') }}
    where length_cm is not null
    group by index_id, year
),

beyond as (
    select
        {{ first_place('spans') }},
        indices.stock,
        indices.index_name,
        min(spans.shortest_cm) as shortest_cm,
        max(spans.longest_cm) as longest_cm,
        {{ counted('count(distinct tow_id)', 'tow') }} as tow_count
    from {{ ref('int_tow_lengths') }} as lengths
    inner join {{ ref('int_tow_totals') }} as totals using (index_id, tow_id, year)
    inner join spans using (index_id, year)
    inner join {{ ref('stg_indices') }} as indices using (index_id)
    where totals.calibrated_at_length and lengths.length_cm not between spans.shortest_cm and spans.longest_cm
    group by indices.stock, indices.index_name
)

select {{ finding("factors at length run from {shortest_cm} to {longest_cm} cm, and {tow_count} of index {index_name}
    of {stock} caught fish beyond that. They take the nearest factor.", stock='stock') }}
from beyond
