-- One row per stock, year, age and sampling unit. A tow acts through the weight eaten, the prey's lengths and the key.
with lengths as (
    select * from {{ ref('int_consumed_lengths') }}
),

unit_ages as (
    select
        lengths.stock,
        year,
        lengths.season,
        lengths.prey_unit,
        age_keys.age,
        sum(lengths.number * coalesce(age_keys.share, 1)) as number
    from lengths
    left join {{ ref('int_prey_age_keys') }} as age_keys using (index_id, year, length_cm)
    group by all
),

units as (
    select
        stock,
        year,
        season,
        prey_unit,
        factor,
        sum(consumption_mt) as consumption_mt,
        sum(sum(consumption_mt)) over (partition by stock, year, season) as season_mt
    from lengths
    group by stock, year, season, prey_unit, factor
),

season_ages as (
    select
        stock,
        year,
        season,
        unit_ages.age,
        sum(unit_ages.number / units.season_mt) as number_per_mt
    from unit_ages
    inner join units using (stock, year, season, prey_unit)
    group by all
),

at_length as (
    select
        stock,
        year,
        index_id,
        length_cm,
        sum(number) as number
    from lengths
    group by all
),

parts as (
    select
        stock,
        year,
        season_ages.age,
        eaten.sampling_unit,
        season_ages.number_per_mt * eaten.influence_mt as influence
    from season_ages
    inner join {{ ref('int_consumption_influences') }} as eaten using (stock, year, season)
    union all
    select
        units.stock,
        units.year,
        season_ages.age,
        units.prey_unit as sampling_unit,
        (coalesce(unit_ages.number, 0) - season_ages.number_per_mt * units.consumption_mt) * units.factor as influence
    from units
    inner join season_ages
        on units.stock = season_ages.stock and units.year = season_ages.year and units.season = season_ages.season
    left join unit_ages
        on
            units.stock = unit_ages.stock and units.year = unit_ages.year and units.season = unit_ages.season
            and units.prey_unit = unit_ages.prey_unit and season_ages.age is not distinct from unit_ages.age
    union all
    select
        at_length.stock,
        year,
        of_keys.age,
        of_keys.sampling_unit,
        at_length.number * of_keys.influence as influence
    from at_length
    inner join {{ ref('int_prey_key_influences') }} as of_keys using (index_id, year, length_cm)
)

select
    stock,
    year,
    age,
    sampling_unit,
    sum(influence) as influence
from parts
group by all
