-- One row per stock with discard settings, cell, trip, vessel and dealer: the landings of all species.
with in_cells as (
    {{ in_discard_cells(ref('stg_landings')) }}  -- noqa: LT02
        and records.weight_kg > 0
        and {{ fishing_year('records', 'areas') }} between settings.first_year and settings.last_year
),

parts as (
    select
        in_cells.stock,
        in_cells.year,
        in_cells.period,
        in_cells.region,
        in_cells.gear_group as gear,
        in_cells.mesh_class,
        in_cells.trip_id,
        in_cells.vessel,
        in_cells.dealer,
        sum(in_cells.weight_kg) as weight_kg,
        coalesce(sum(in_cells.weight_kg) filter (where targets.species is not null), 0) as target_kg
    from in_cells
    left join {{ ref('stg_species_codes') }} as targets
        on
            in_cells.stock = targets.stock and in_cells.species = targets.species
            and targets.source = 'landings' and targets.role = 'target'
    where {{ is_trip_counted('in_cells', 'landings') }}
    group by all
)

select
    parts.*,
    -- A trip's days are shared among its cells by weight.
    trips.days_fished * parts.weight_kg / trips.weight_kg as days_fished
from parts
left join {{ ref('int_landed_trips') }} as trips on parts.year = trips.year and parts.trip_id = trips.trip_id
