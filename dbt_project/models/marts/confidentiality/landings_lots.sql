-- One row per stock, lot, vessel and dealer. A lot is a set of sales that no published figure divides, and it has
-- the same number in every stock that counts it.
with directed as (
    select
        trips.year,
        trips.trip_id,
        sum(count(counted.stock)) over (partition by trips.calendar_year, trips.recorded_trip_id)::bigint as stocks
    from {{ ref('int_landed_trips') }} as trips
    left join {{ ref('directed_trips') }} as counted on trips.year = counted.year and trips.trip_id = counted.trip_id
    group by trips.year, trips.trip_id, trips.calendar_year, trips.recorded_trip_id
),

classed as (
    select
        trips.year,
        trips.trip_id,
        max(coalesce(counted.ton_class, 'unknown')) as ton_class
    from {{ ref('directed_trips') }} as counted
    inner join {{ source('raw', 'fisheries') }} as fisheries on counted.stock = fisheries.stock
    inner join {{ ref('int_landed_trips') }} as own on counted.year = own.year and counted.trip_id = own.trip_id
    inner join {{ ref('int_landed_trips') }} as trips
        on own.calendar_year = trips.calendar_year and own.recorded_trip_id = trips.recorded_trip_id
    where fisheries.by_ton_class and counted.days_fished > 0
    group by all
),

sales as (
    select
        landed.stock,
        landed.is_own,
        landed.year,
        landed.calendar_year,
        landed.species,
        landed.area,
        landed.gear,
        landed.mesh_in,
        landed.state,
        landed.month,
        {{ period('landed.month_of_year', 6) }} as half,
        landed.market_category,
        coalesce(directed.stocks, 0) as directed_stocks,
        classed.ton_class,
        landed.vessel,
        landed.dealer,
        sum(landed.weight_kg) / 1000 as landings_mt,
        coalesce(sum(landed.weight_kg) filter (where landed.is_own and trips.days_fished > 0), 0) / 1000 as directed_mt
    from {{ ref('int_stock_landings') }} as landed
    left join directed on landed.year = directed.year and landed.trip_id = directed.trip_id
    left join classed on landed.year = classed.year and landed.trip_id = classed.trip_id
    left join {{ ref('directed_trips') }} as trips
        on landed.stock = trips.stock and landed.year = trips.year and landed.trip_id = trips.trip_id
    group by all
)

select
    stock,
    year,
    calendar_year,
    dense_rank() over (
        order by
            calendar_year, species, area, gear, coalesce(mesh_in, 0), state, coalesce(month, 0), market_category,
            directed_stocks, coalesce(ton_class, '')
    ) as lot,
    is_own,
    species,
    area,
    gear,
    mesh_in,
    state,
    month,
    half,
    market_category,
    vessel,
    dealer,
    landings_mt,
    directed_mt,
    ton_class
from sales
