-- One row per stock and gear in the records. A gear is split by mesh only if dealers and observers both record it,
-- or if the observers' meshes share out the landings.
with seen as (
    {% for table in ['landings', 'observer_catch', 'fishery_lengths'] %}
        select
            gear,
            '{{ table }}' as source,
            count(mesh_in) > 0 as has_mesh
        from {{ ref('stg_' ~ table) }}
        group by gear
        {% if not loop.last %}
            union all
        {% endif %}
    {% endfor %}
),

grouped as (
    select
        fisheries.stock,
        seen.gear,
        case when fisheries.has_gears then min(entries.label) else seen.gear end as gear_group,
        bool_or((seen.has_mesh and seen.source = 'landings') or discards.stock is not null) as landed_by_mesh,
        bool_or(seen.has_mesh and seen.source = 'observer_catch') as observed_by_mesh
    from {{ source('raw', 'fisheries') }} as fisheries
    cross join seen
    left join {{ source('raw', 'discard_settings') }} as discards
        on fisheries.stock = discards.stock and discards.share_mesh_by = 'observers'
    left join {{ ref('stg_fishery_entries') }} as entries
        on
            fisheries.stock = entries.stock and entries.list = 'discards.gears'
            and {{ entry_names('entries', 'seen.gear') }}
    group by fisheries.stock, fisheries.has_gears, seen.gear
)

select
    stock,
    gear,
    gear_group,
    bool_or(landed_by_mesh) over fleet and bool_or(observed_by_mesh) over fleet
    and stock in (select meshes.stock from {{ source('raw', 'mesh_classes') }} as meshes) as is_split_by_mesh
from grouped
window fleet as (partition by stock, gear_group)
