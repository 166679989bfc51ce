-- One row per stock, year and fleet, with the trips to observe for the target CV (Wigley et al. 2007).
{% set fleet = 'stock, year, region, gear, mesh_class' %}

with landed as (
    select
        {{ fleet }},
        nullif(count(distinct trip_id), 0) as trips,
        count(distinct vessel) as vessels,
        count(distinct dealer) as dealers
    from {{ ref('int_fleet_landings') }}
    group by all
),

trips as (
    select
        {{ fleet }},
        trip_id,
        min(vessel) as vessel,
        sum(own_kg) as d,
        sum(effort) as k,
        sum(sum(own_kg)) over fleet_year / nullif(sum(sum(effort)) over fleet_year, 0) as ratio
    from {{ ref('int_observed_trips') }}
    where effort is not null
    group by {{ fleet }}, trip_id
    window fleet_year as (partition by {{ fleet }})
),

observed as (
    select
        {{ fleet }},
        count(*) as trips,
        count(distinct vessel) as vessels,
        nullif(min(ratio), 0) as ratio,
        sum(power(d - ratio * k, 2)) / nullif(count(*) - 1, 0) / nullif(power(avg(k), 2), 0) as spread
    from trips
    group by all
)

select
    {{ fleet }},
    totals.discards_mt,
    totals.cv,
    totals.cells,
    totals.imputed_cells,
    totals.hindcast_cells,
    totals.unknown_cells,
    landed.trips,
    coalesce(observed.trips, 0) as observed_trips,
    observed.spread
    / (power(settings.target_cv * observed.ratio, 2) + coalesce(observed.spread / landed.trips, 0)) as trips_needed,
    observed.vessels as observed_vessels,
    landed.vessels,
    landed.dealers
from {{ ref('int_discard_totals') }} as totals
inner join {{ source('raw', 'discard_settings') }} as settings using (stock)
inner join landed using ({{ fleet }})
left join observed using ({{ fleet }})
where totals.basis = 'nominal'
