select
    source_file,
    source_row,
    year,
    nullif({{ sound('landings', 'month') }}, 0) as month,
    coalesce(nullif({{ code('area') }}, '0'), 'unknown') as area,
    coalesce({{ code('gear') }}, 'unknown') as gear,
    {{ code('species') }} as species,
    coalesce({{ sound('landings', 'live_weight_kg') }}, {{ sound('landings', 'weight_kg') }}) as weight_kg,
    {{ id('trip_id') }} as trip_id,
    nullif({{ code('vessel') }}, '0') as vessel,
    nullif({{ code('dealer') }}, '0') as dealer,
    {{ mesh(sound('landings', 'mesh_in')) }} as mesh_in,
    coalesce({{ code('market_category') }}, 'unknown') as market_category,
    coalesce({{ code('state') }}, 'unknown') as state,
    {{ code('ton_class') }} as ton_class,
    nullif({{ sound('landings', 'days_fished') }}, 0) as days_fished,
    nullif({{ sound('landings', 'depth_m') }}, 0) as depth_m
from {{ source('raw', 'landings') }}
where {{ is_whole_row('landings') }}
