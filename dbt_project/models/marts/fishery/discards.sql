-- One row per stock and year: dead discards recorded under the stock's own species.
with fleets as (
    select
        stock,
        year,
        nullif(count(distinct vessel), 0) as vessels,
        nullif(count(distinct dealer), 0) as dealers
    from {{ ref('int_fleet_landings') }}
    group by stock, year
),

observed as (
    select
        stock,
        year,
        count(distinct trip_id) as trips,
        nullif(count(distinct vessel), 0) as vessels
    from {{ ref('int_observed_trips') }}
    group by stock, year
),

left_out as (
    select
        stock,
        year,
        count(*) filter (where source = 'observer') as observed_trips,
        count(*) filter (where discarded_all) as trips_discarding_all,
        count(*) filter (where source = 'landings') as landed_trips
    from {{ ref('int_trips_left_out') }}
    group by stock, year
)

select
    stock,
    year,
    totals.discards_mt,
    totals.cv,
    totals.before_mortality_mt,
    totals.imputed_mt / nullif(totals.discards_mt, 0) as imputed_share,
    totals.cells,
    totals.imputed_cells,
    totals.hindcast_cells,
    totals.unknown_cells,
    coalesce(observed.trips, 0) as observed_trips,
    observed.vessels as observed_vessels,
    fleets.vessels,
    fleets.dealers,
    totals.mesh_shared_cells,
    coalesce(left_out.observed_trips, 0) as observed_trips_left_out,
    coalesce(left_out.trips_discarding_all, 0) as trips_discarding_all,
    coalesce(left_out.landed_trips, 0) as landed_trips_left_out
from {{ ref('int_discard_totals') }} as totals
inner join fleets using (stock, year)
left join observed using (stock, year)
left join left_out using (stock, year)
where totals.basis = 'nominal' and totals.gear is null
