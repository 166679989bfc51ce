-- A cell that observers saw and dealers did not points to gear or area codes that differ, or to missing landings.
{{ config(severity='warn') }}

with unraised as (
    select
        {{ first_place('trips') }},
        stock,
        {{ counted('count(distinct trips.sampling_unit)', 'observed trip') }} as trip_count,
        {{ listed('gear') }} as gears,
        {{ years_in_words('year') }} as years
    from {{ ref('int_observed_trips') }} as trips
    inner join {{ source('raw', 'discard_settings') }} as settings using (stock)
    left join {{ ref('int_discard_cells') }} as cells using (stock, year, period, region, gear, mesh_class)
    where
        cells.cell_id is null and trips.mixed_kg > 0 and year between settings.first_year and settings.last_year
    group by stock
)

select {{ finding("{trip_count} discarded {stock} in cells with no landings to raise to (gear {gears}; {years}). They
    serve only for pooling. Check the gear, mesh and area codes.", stock='stock') }}
from unraised
