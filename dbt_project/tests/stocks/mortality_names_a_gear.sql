with strangers as (
    select
        rates.stock,
        rates.gear
    from {{ source('raw', 'discard_mortality') }} as rates
    where not exists (
        select 1 from {{ ref('int_fishery_gears') }} as gears
        where gears.stock = rates.stock and {{ code('gears.gear_group') }} = {{ code('rates.gear') }}
    )
)

select {{ finding("discards.mortality_by_gear: no record has gear {gear}.", row='null') }}
from strangers
inner join {{ ref('stg_stocks') }} using (stock)
