-- These tables have no key, so extracts that overlap would count a catch twice.
with places as (
    select
        {{ first_place() }},
        year,
        trip_id,
        species || ' ' || weight_kg::string as catch
    from {{ ref('stg_landings') }}
    where trip_id is not null and species in (select codes.species from {{ ref('stg_species_codes') }} as codes)
    group by source_file, year, month, area, dealer, market_category, trip_id, species, weight_kg
),

observed as (
    select
        {{ first_place() }},
        year,
        trip_id,
        'haul ' || coalesce(haul, '') || species || month::string || area || (kept_kg + discarded_kg)::string as catch
    from {{ ref('stg_observer_catch') }}
    where kept_kg + discarded_kg > 0
    group by source_file, year, month, area, trip_id, haul, species, kept_kg + discarded_kg
),

repeated as (
    select
        max(source_file) as source_file,
        max_by(source_row, source_file) as source_row,
        min(source_file) as first_file,
        trip_id
    from (select * from places union all select * from observed) as catches  -- noqa: ST05, LT09, LT11
    where catch is not null
    group by year, trip_id, catch
    having min(source_file) <> max(source_file)
)

select {{ finding("this catch of trip {trip_id} is also in {first_file}. Remove the overlap.") }}
from repeated
