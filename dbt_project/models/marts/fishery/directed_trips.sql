-- One row per stock and trip on which it was at least the directed share of the landed weight (Helser and Mayo 1994).
with by_area as (
    select
        landed.stock,
        landed.year,
        landed.trip_id,
        landed.area,
        min(landed.vessel) as vessel,
        min(landed.dealer) as dealer,
        min(landed.ton_class) as ton_class,
        sum(landed.weight_kg) as weight_kg
    from {{ ref('int_stock_landings') }} as landed
    inner join {{ source('raw', 'fisheries') }} as fisheries on landed.stock = fisheries.stock
    where
        landed.is_own and fisheries.directed_share is not null
        and (
            not fisheries.has_directed_gears or exists (
                select 1 from {{ ref('stg_fishery_entries') }} as entries
                where
                    entries.stock = landed.stock and entries.list = 'landings_per_day.gears'
                    and {{ entry_names('entries', 'landed.gear') }}
            )
        )
    group by all
),

by_trip as (
    select
        *,
        sum(weight_kg) over (partition by stock, year, trip_id) as trip_kg
    from by_area
    qualify row_number() over (partition by stock, year, trip_id order by weight_kg desc, area asc) = 1
)

select
    stock,
    year,
    trip_id,
    by_trip.area,
    by_trip.ton_class,
    by_trip.vessel,
    by_trip.dealer,
    by_trip.trip_kg / 1000 as landings_mt,
    trips.days_fished
from by_trip
inner join {{ source('raw', 'fisheries') }} as fisheries using (stock)
inner join {{ ref('int_landed_trips') }} as trips using (year, trip_id)
where by_trip.trip_kg >= fisheries.directed_share * trips.weight_kg * (1 - 1e-12)
