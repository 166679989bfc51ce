with named as (
    {% for setting, table in [('mortality_by_gear', 'discard_mortality'), ('hindcast_by_gear', 'gear_hindcasts')] %}
        select
            stock,
            '{{ setting }}' as setting,
            gear
        from {{ source('raw', table) }}
        {% if not loop.last %}
            union all
        {% endif %}
    {% endfor %}
),

strangers as (
    select * from named
    where not exists (
        select 1 from {{ ref('int_fishery_gears') }} as gears
        where gears.stock = named.stock and {{ code('gears.gear_group') }} = {{ code('named.gear') }}
    )
)

select {{ finding("discards.{setting}: no record has gear {gear}.", row='null') }}
from strangers
inner join {{ ref('stg_stocks') }} using (stock)
