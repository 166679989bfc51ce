-- One row per year and trip, if any stock needs days fished. A trip is also listed under each fishing year that has
-- some of it, with its whole weight and days.
with landed as {{ inlined() }} (
    select * from {{ ref('stg_landings') }}
    where
        trip_id is not null and weight_kg > 0
        and exists (
            select 1 from {{ source('raw', 'fisheries') }} as fisheries
            where fisheries.needs_days
        )
),

trips as (
    select
        year,
        trip_id,
        sum(weight_kg) as weight_kg,
        max(days_fished) as days_fished
    from landed
    group by year, trip_id
),

calendars as (
    select distinct
        first_month,
        year_offset,
        undated_month
    from {{ source('raw', 'fishing_years') }}
)

select
    year,
    trip_id,
    year as calendar_year,
    trip_id as recorded_trip_id,
    weight_kg,
    days_fished
from trips
union all
select distinct
    {{ fishing_year('landed', 'calendars') }} as year,
    {{ id_in_year('landed', 'trip_id', 'calendars') }} as trip_id,
    trips.year as calendar_year,
    trips.trip_id as recorded_trip_id,
    trips.weight_kg,
    trips.days_fished
from landed
cross join calendars
inner join trips on landed.year = trips.year and landed.trip_id = trips.trip_id
