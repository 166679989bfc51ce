-- One row per stock and landings row of its species, or of the look-alike, within its areas.
with landed as (
    select
        codes.stock,
        codes.role = 'own' as is_own,
        landings.*,
        {{ fishing_year('landings', 'areas') }} as fishing_year,
        {{ month_of_year('landings', 'areas') }} as month_of_year,
        {{ id_in_year('landings', 'trip_id', 'areas') }} as trip_in_year,
        case
            when
                {{ fishing_year('landings', 'areas') }}
                between splits.hindcast_first_year and splits.hindcast_last_year
                then null
            else {{ share_at_depth('landings.depth_m', 'curves') }}
        end as share_at_depth
    from {{ ref('stg_landings') }} as landings
    inner join {{ ref('stg_species_codes') }} as codes
        on landings.species = codes.species and codes.source = 'landings' and codes.role <> 'target'
    inner join {{ ref('int_fishery_areas') }} as areas on codes.stock = areas.stock and landings.area = areas.area
    left join {{ source('raw', 'depth_splits') }} as splits on codes.stock = splits.stock
    {{ join_depth_curves('codes.stock', 'landings') }}
    {{ join_partial_years('landings', 'areas') }}
    where landings.weight_kg > 0 and partial_years.stock is null
)

select
    stock,
    source_file,
    source_row,
    is_own,
    species,
    fishing_year as year,
    year as calendar_year,
    month,
    month_of_year,
    area,
    gear,
    mesh_in,
    state,
    market_category,
    trip_in_year as trip_id,
    vessel,
    dealer,
    ton_class,
    weight_kg,
    depth_m,
    share_at_depth
from landed
