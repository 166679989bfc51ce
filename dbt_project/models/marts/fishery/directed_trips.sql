-- One row per stock and trip on which it was at least the directed share of the landed weight (Helser and Mayo 1994).
-- Only the part of a trip within the stock's areas and gears counts, with its share of the days by weight.
with gears as (
    select
        gears.stock,
        gears.gear
    from {{ ref('int_fishery_gears') }} as gears
    inner join {{ source('raw', 'fisheries') }} as fisheries on gears.stock = fisheries.stock
    where
        fisheries.directed_share is not null
        and (
            not fisheries.has_directed_gears or exists (
                select 1 from {{ ref('stg_fishery_entries') }} as entries
                where
                    entries.stock = gears.stock and entries.list = 'landings_per_day.gears'
                    and {{ entry_names('entries', 'gears.gear') }}
            )
        )
),

by_area as (
    select
        stock,
        landed.year,
        landed.trip_id,
        landed.area,
        min(landed.vessel) as vessel,
        min(landed.dealer) as dealer,
        min(landed.ton_class) as ton_class,
        sum(landed.weight_kg) as weight_kg
    from {{ ref('int_stock_landings') }} as landed
    inner join gears using (stock, gear)
    where landed.is_own
    group by all
),

by_trip as (
    select
        *,
        sum(weight_kg) over (partition by stock, year, trip_id) as stock_kg
    from by_area
    qualify row_number() over (partition by stock, year, trip_id order by weight_kg desc, area asc) = 1
),

all_species as (
    select
        by_trip.stock,
        by_trip.year,
        by_trip.trip_id,
        sum(landed.weight_kg) as weight_kg
    from by_trip
    inner join {{ ref('int_landed_trips') }} as trips on by_trip.year = trips.year and by_trip.trip_id = trips.trip_id
    inner join {{ ref('stg_landings') }} as landed
        on trips.calendar_year = landed.year and trips.recorded_trip_id = landed.trip_id
    inner join {{ ref('int_fishery_areas') }} as areas on by_trip.stock = areas.stock and landed.area = areas.area
    inner join gears on by_trip.stock = gears.stock and landed.gear = gears.gear
    where landed.weight_kg > 0 and {{ fishing_year('landed', 'areas') }} = by_trip.year
    group by all
)

select
    stock,
    year,
    trip_id,
    by_trip.area,
    by_trip.ton_class,
    by_trip.vessel,
    by_trip.dealer,
    by_trip.stock_kg / 1000 as landings_mt,
    trips.days_fished * (all_species.weight_kg / trips.weight_kg) as days_fished
from by_trip
inner join all_species using (stock, year, trip_id)
inner join {{ source('raw', 'fisheries') }} as fisheries using (stock)
inner join {{ ref('int_landed_trips') }} as trips using (year, trip_id)
where by_trip.stock_kg >= fisheries.directed_share * all_species.weight_kg * (1 - 1e-12)
