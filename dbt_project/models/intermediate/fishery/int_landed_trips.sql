-- One row per year and trip, if any stock needs days fished.
select
    year,
    trip_id,
    sum(weight_kg) as weight_kg,
    max(days_fished) as days_fished
from {{ ref('stg_landings') }}
where
    trip_id is not null and weight_kg > 0
    and exists (
        select 1 from {{ source('raw', 'fisheries') }} as fisheries
        where fisheries.needs_days
    )
group by year, trip_id
