{{ config(severity='warn') }}

with dayless as (
    select
        stock,
        'directed trips have no days_fished, and are left out of landings per day' as gap,
        count(*) as trips
    from {{ ref('directed_trips') }}
    where days_fished is null
    group by stock
    union all
    select
        stock,
        'observed trips have no days_fished, and are left out of the discard ratios' as gap,
        count(distinct sampling_unit) as trips
    from {{ ref('int_observed_trips') }}
    where effort is null
    group by stock
    union all
    select
        stock,
        'landed trips have no days_fished, and are taken to be like the others of their cell' as gap,
        count(distinct {{ trip_unit('landed.year', 'landed.trip_id') }})
        + count(*) filter (where landed.trip_id is null) as trips
    from {{ ref('int_fleet_landings') }} as landed
    inner join {{ source('raw', 'discard_settings') }} as settings using (stock)
    where settings.denominator = 'days_fished' and landed.days_fished is null
    group by stock
)

select {{ finding("some {gap} ({trips}).", row='null', stock='stock') }}
from dayless
inner join {{ ref('stg_stocks') }} using (stock)
