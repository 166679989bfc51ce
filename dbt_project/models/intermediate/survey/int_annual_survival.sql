-- One row per stock, index and pair of consecutive years: the recruited fish, and the same cohorts a year on.
with totals as (
    select
        ages.stock,
        ages.index_name,
        ages.year,
        settings.year_offset,
        settings.natural_mortality,
        sum(case when ages.age >= settings.first_age then ages.number_per_tow else 0 end) as recruited,
        sum(case when ages.age > settings.first_age then ages.number_per_tow else 0 end) as older
    from {{ ref('index_at_age') }} as ages
    inner join {{ source('raw', 'mortality_settings') }} as settings
        on ages.stock = settings.stock and lower(ages.index_name) = lower(settings.index_name)
    group by all
    -- A year with fish of unknown age, or an unknown recruited age, cannot be used.
    having not bool_or(ages.age is null or (ages.age >= settings.first_age and ages.number_per_tow is null))
)

select
    stock,
    index_name,
    earlier.year + earlier.year_offset as year,
    earlier.recruited,
    later.older as survivors,
    earlier.natural_mortality
from totals as earlier
inner join totals as later using (stock, index_name)
where later.year = earlier.year + 1
