-- One row per stock that filters trips, source of records, and trip that kept none of the stock (Helser and Mayo 1994).
-- A look-alike counts as the stock, since the fishery does not tell them apart.
with landed as (
    {{ in_discard_cells(ref('stg_landings')) }}  -- noqa: LT02
        and settings.filters_trips and records.weight_kg > 0
),

observed as (
    {{ in_discard_cells(ref('stg_observer_catch')) }}  -- noqa: LT02
        and settings.filters_trips
),

catches as (
    select
        stock,
        'landings' as source,
        year,
        trip_id,
        species,
        weight_kg as kept_kg,
        0 as discarded_kg
    from landed
    union all
    select
        stock,
        'observer' as source,
        year,
        trip_id,
        species,
        kept_kg,
        discarded_kg
    from observed
),

codes as (
    select * from {{ ref('stg_species_codes') }}
    where role <> 'target'
)

select
    stock,
    source,
    catches.year,
    catches.trip_id,
    bool_or(codes.role is not null and catches.discarded_kg > 0) as discarded_all
from catches
left join codes using (stock, source, species)
where catches.trip_id is not null
group by all
having count(*) filter (where codes.role is not null and catches.kept_kg > 0) = 0
