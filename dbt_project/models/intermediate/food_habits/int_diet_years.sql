-- One row per stock and year from its first stomachs to its last, with the first year of its block.
with spans as (
    select
        stock,
        min(year) as first_year,
        max(year) as last_year
    from {{ ref('int_stomachs') }}
    group by stock
)

select
    stock,
    calendar.year::integer as year,
    (calendar.year - spans.first_year)::integer as years_in,
    (calendar.year - (calendar.year - spans.first_year) % settings.block_years)::integer as block
from spans
inner join {{ source('raw', 'consumption_settings') }} as settings using (stock)
inner join range(1500, 2201) as calendar (year) on calendar.year between spans.first_year and spans.last_year
