select
    source_file,
    source_row,
    {{ id('trip_id') }} as trip_id,
    {{ code('haul') }} as haul,
    year,
    nullif(month, 0) as month,
    coalesce(nullif({{ code('area') }}, '0'), 'unknown') as area,
    coalesce({{ code('gear') }}, 'unknown') as gear,
    {{ code('species') }} as species,
    kept_kg,
    discarded_kg,
    nullif({{ code('vessel') }}, '0') as vessel,
    {{ mesh('mesh_in') }} as mesh_in,
    nullif(days_fished, 0) as days_fished,
    nullif(depth_m, 0) as depth_m
from {{ source('raw', 'observer_catch') }}
