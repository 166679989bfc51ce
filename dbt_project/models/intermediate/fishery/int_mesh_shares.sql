-- One row per stock that shares effort by mesh, stratum, mesh class and trip of known mesh (Helser and Mayo 1994).
-- The class's share of those trips' effort is a ratio, and each trip of the stratum has an influence on it.
{% set stratum = 'stock, year, period, region, gear' %}

with parts as (
    select
        {{ stratum }},
        landed.mesh_class,
        landed.trip_id,
        {{ denominator('settings', 'landed') }} as effort
    from {{ ref('int_fleet_landings') }} as landed
    inner join {{ source('raw', 'discard_settings') }} as settings using (stock)
    where settings.share_mesh_by = 'landings'
    union all
    select
        {{ stratum }},
        observed.mesh_class,
        observed.trip_id,
        observed.effort
    from {{ ref('int_observed_trips') }} as observed
    inner join {{ source('raw', 'discard_settings') }} as settings using (stock)
    where settings.share_mesh_by = 'observers'
),

known as (
    select
        {{ stratum }},
        mesh_class,
        trip_id,
        sum(effort) as class_effort
    from parts
    where mesh_class not in ('unknown', 'all') and trip_id is not null and effort is not null
    group by all
),

trips as (
    select
        {{ stratum }},
        trip_id,
        sum(class_effort) as trip_effort,
        sum(sum(class_effort)) over whole as sampled_effort,
        count(*) over whole as sampled_trips
    from known
    group by {{ stratum }}, trip_id
    window whole as (partition by {{ stratum }})
),

classes as (
    select
        {{ stratum }},
        mesh_class,
        sum(class_effort) as effort,
        count(*) as trips
    from known
    group by all
    having sum(class_effort) > 0
)

select
    {{ stratum }},
    mesh_class,
    {{ trip_unit('year', 'trip_id') }} as sampling_unit,
    trips.sampled_effort,
    classes.effort / trips.sampled_effort as share,
    classes.trips::double / trips.sampled_trips as trip_share,
    (coalesce(known.class_effort, 0) - classes.effort / trips.sampled_effort * trips.trip_effort)
    / trips.sampled_effort * {{ small_sample_factor('trips.sampled_trips') }} as influence
from trips
inner join classes using ({{ stratum }})
inner join {{ source('raw', 'discard_settings') }} as settings using (stock)
left join known using ({{ stratum }}, mesh_class, trip_id)
where trips.sampled_trips >= settings.min_trips
