{{ config(severity='warn') }}

with depthless as (
    select
        {{ first_place() }},
        stock,
        {{ counted('count(*)', 'row') }} as row_count,
        {{ years_in_words('year') }} as years
    from {{ ref('int_stock_landings') }}
    where depth_m is null and stock in (select splits.stock from {{ source('raw', 'depth_splits') }} as splits)
    group by stock
)

select {{ finding("landings with no depth_m ({row_count}; {years}) are split like the rest of their year, or else by
    the mean of all years.", stock='stock') }}
from depthless
