with oldest as (
    select
        settings.source_file,
        settings.index_name,
        settings.first_age,
        max(ages.age) as oldest_age
    from {{ source('raw', 'mortality_settings') }} as settings
    left join {{ ref('index_at_age') }} as ages
        on settings.stock = ages.stock and lower(settings.index_name) = lower(ages.index_name)
    group by settings.source_file, settings.index_name, settings.first_age
)

select {{ finding("indices.{index_name}.mortality needs numbers at ages above first_age {first_age}. Set ages on the
    index or supply index_at_age, with an older plus group.", row='null') }}
from oldest
where coalesce(oldest_age, -1) <= first_age
