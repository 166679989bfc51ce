-- One row per index that ages the prey, and fish in its key. A pooled key has the fish of every season, as of a year 0.
with key_indices as (
    select distinct
        seasons.stock,
        seasons.key_index_id as index_id,
        settings.pooled_key
    from {{ source('raw', 'consumption_seasons') }} as seasons
    inner join {{ source('raw', 'consumption_settings') }} as settings on seasons.stock = settings.stock
)

select
    own.index_id,
    case when own.pooled_key then 0 else fish.year end as year,
    fish.source_file,
    fish.source_row,
    fish.fish_of_row,
    fish.sampling_unit,
    fish.length_class,
    fish.age
from key_indices as own
inner join key_indices as lenders on own.stock = lenders.stock and (own.pooled_key or own.index_id = lenders.index_id)
inner join {{ ref('int_index_specimens') }} as fish on lenders.index_id = fish.index_id
