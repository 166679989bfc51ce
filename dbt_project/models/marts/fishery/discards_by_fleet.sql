-- One row per stock, year and fleet, with the trips to observe for the target CV (Wigley et al. 2007).
{% set fleet = 'stock, year, region, gear, mesh_class' %}

-- A share from the landings rests on the vessels that recorded the mesh, and one from observers on those that did not.
with recorded as (
    select
        sales.stock,
        sales.year,
        sales.region,
        sales.gear,
        coalesce(shares.mesh_class, sales.mesh_class) as mesh_class,
        count(distinct sales.trip_id) filter (where shares.share is null) as trips,
        count(distinct sales.vessel) as vessels,
        count(distinct sales.dealer) as dealers
    from {{ ref('int_fleet_landings') }} as sales
    inner join {{ source('raw', 'discard_settings') }} as settings on sales.stock = settings.stock
    {{ join_mesh_shares('sales') }}
    where shares.share is null or settings.share_mesh_by = 'observers'
    group by all
),

landed as (
    select
        {{ fleet }},
        recorded.vessels,
        recorded.dealers,
        nullif(recorded.trips + coalesce(round(sum(cells.shared_trips)), 0)::bigint, 0) as trips
    from recorded
    inner join {{ ref('int_discard_cells') }} as cells using ({{ fleet }})
    group by {{ fleet }}, recorded.trips, recorded.vessels, recorded.dealers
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
