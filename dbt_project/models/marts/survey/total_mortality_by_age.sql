-- One row per stock, index, year and recruited age: Z from one year class in two consecutive surveys (NEFSC 2010).
with recruited as (
    select
        ages.stock,
        ages.index_name,
        ages.year,
        ages.age,
        ages.number_per_tow,
        settings.year_offset,
        settings.natural_mortality
    from {{ ref('index_at_age') }} as ages
    inner join {{ source('raw', 'mortality_settings') }} as settings
        on ages.stock = settings.stock and lower(ages.index_name) = lower(settings.index_name)
    where ages.age >= settings.first_age and not ages.is_plus_group and ages.number_per_tow > 0
)

select
    earlier.stock,
    earlier.index_name,
    earlier.year + earlier.year_offset as year,
    earlier.age,
    ln(earlier.number_per_tow / later.number_per_tow) as z,
    ln(earlier.number_per_tow / later.number_per_tow) - earlier.natural_mortality as f,
    avg(ln(earlier.number_per_tow / later.number_per_tow))
        over (partition by earlier.stock, earlier.index_name, earlier.age) as mean_z
from recruited as earlier
inner join recruited as later
    on
        earlier.stock = later.stock and earlier.index_name = later.index_name
        and earlier.year + 1 = later.year and earlier.age + 1 = later.age
