{{ config(severity='warn') }}

with landed as (
    select
        landings.*,
        coalesce(landings.year between splits.hindcast_first_year and splits.hindcast_last_year, false) as is_by_area
    from {{ ref('int_stock_landings') }} as landings
    inner join {{ source('raw', 'depth_splits') }} as splits on landings.stock = splits.stock
),

depthless as (
    select
        {{ first_place() }},
        stock,
        'landings with no depth_m' as what,
        'are split like the rest of their year, or else by the mean of all years' as outcome,
        {{ counted('count(*)', 'row') }} as row_count,
        {{ years_in_words('year') }} as years
    from landed
    where depth_m is null and not is_by_area
    group by stock
    union all
    select
        {{ first_place('landed') }},
        landed.stock,
        'hindcast landings from area ' || {{ listed('landed.area') }} as what,
        case
            when area_shares.is_pooled
                then 'take the share of all areas, since theirs has depths in fewer than two base years'
            else 'cannot be split, since fewer than two base years have depths'
        end as outcome,
        {{ counted('count(*)', 'row') }} as row_count,
        {{ years_in_words('landed.year') }} as years
    from landed
    {{ join_area_shares('landed', 'landed.is_by_area') }}
    where landed.is_by_area and area_shares.is_pooled is not false
    group by landed.stock, area_shares.is_pooled
)

select {{ finding("{what} ({row_count}; {years}) {outcome}.", stock='stock') }}
from depthless
