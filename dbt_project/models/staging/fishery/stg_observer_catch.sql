select
    source_file,
    source_row,
    {{ id('trip_id') }} as trip_id,
    {{ code('haul') }} as haul,
    year,
    nullif({{ sound('observer_catch', 'month') }}, 0) as month,
    coalesce(nullif({{ code('area') }}, '0'), 'unknown') as area,
    coalesce({{ code('gear') }}, 'unknown') as gear,
    {{ code('species') }} as species,
    {{ sound('observer_catch', 'kept_kg') }} as kept_kg,
    {{ sound('observer_catch', 'discarded_kg') }} as discarded_kg,
    nullif({{ code('vessel') }}, '0') as vessel,
    {{ mesh(sound('observer_catch', 'mesh_in')) }} as mesh_in,
    nullif({{ sound('observer_catch', 'days_fished') }}, 0) as days_fished,
    nullif({{ sound('observer_catch', 'depth_m') }}, 0) as depth_m
from {{ source('raw', 'observer_catch') }}
where {{ is_whole_row('observer_catch') }}
