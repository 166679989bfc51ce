-- Without its trip, a sale of another species cannot be known to have come with the stock.
with in_cells as (
    {{ in_discard_cells(ref('stg_landings')) }}  -- noqa: LT02
        and settings.filters_trips and records.trip_id is null and records.weight_kg > 0
        and {{ fishing_year('records', 'areas') }} between settings.first_year and settings.last_year
),

roles as (
    select
        stock,
        species,
        bool_and(role = 'target') as is_only_target
    from {{ ref('stg_species_codes') }}
    where source = 'landings'
    group by stock, species
),

tripless as (
    select
        {{ first_place('in_cells') }},
        stock,
        {{ counted('count(*)', 'row') }} as row_count,
        {{ years_in_words('in_cells.year') }} as years
    from in_cells
    inner join {{ source('raw', 'discard_settings') }} as settings using (stock)
    left join roles using (stock, species)
    where settings.denominator <> 'kept_target' or roles.is_only_target
    group by stock
)

select {{ finding("landings have no trip_id ({row_count}; {years}), so discards.trips of {stock} cannot tell which trips
    kept the stock. Give the ids, or leave those years out with discards.years.", stock='stock') }}
from tripless
