{{ config(severity='warn') }}

with left_out as (
    select
        stock,
        {{ listed('gear') }} as gears
    from {{ ref('int_stock_landings') }}
    inner join {{ ref('int_fishery_gears') }} as gears using (stock, gear)
    where gears.gear_group is null
    group by stock
)

select {{ finding("discards.gears does not list {gears}, which landed the stock. No discards are estimated for them.",
    row='null', stock='stock') }}
from left_out
inner join {{ ref('stg_stocks') }} using (stock)
