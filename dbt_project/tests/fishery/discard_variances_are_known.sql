{{ config(severity='warn') }}

with doubtful as (
    select
        stock,
        case
            when pooled_trips = 1 then 'one observed trip. They add no variance, so the CV is too small'
            else 'no trip ids in the landings, or fewer than were observed. No finite population correction is made'
        end as cause,
        {{ counted('count(*)', 'cell') }} as cell_count,
        {{ years_in_words('year') }} as years
    from {{ ref('discard_cells') }}
    where pooled_trips = 1 or (rule = 'observed' and coalesce(trips, 0) < pooled_trips)
    group by all
)

select {{ finding("discards: {cell_count} ({years}) with {cause}.", row='null', stock='stock') }}
from doubtful
inner join {{ ref('stg_stocks') }} using (stock)
