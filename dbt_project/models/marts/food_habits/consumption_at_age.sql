-- One row per stock, year and age from `first_age` on.
with ages as (
    select
        lengths.stock,
        year,
        age_keys.age,
        coalesce(bool_or(age_keys.age = settings.plus_age), false) as is_plus_group,
        sum(lengths.number * coalesce(age_keys.share, 1)) as number,
        sum(lengths.consumption_mt * coalesce(age_keys.share, 1)) as consumption_mt,
        sum(lengths.fish_measured * coalesce(age_keys.share, 1) * (not lengths.is_borrowed)::integer) as own_fish
    from {{ ref('int_consumed_lengths') }} as lengths
    inner join {{ source('raw', 'age_settings') }} as settings using (index_id)
    left join {{ ref('int_prey_age_keys') }} as age_keys using (index_id, year, length_cm)
    group by all
),

variances as (
    {{ unit_variances(ref('int_consumed_age_influences'), 'stock, year, age', 'influence') }}
)

select
    ages.stock,
    ages.year,
    ages.age,
    ages.is_plus_group,
    ages.number,
    sqrt(variances.variance) / ages.number as cv,
    ages.consumption_mt,
    ages.consumption_mt * 1000 / ages.number as weight_kg,
    round(sum(ages.own_fish) over (partition by ages.stock, ages.year))::bigint as prey_measured
from ages
inner join {{ ref('total_consumption') }} as totals on ages.stock = totals.stock and ages.year = totals.year
inner join {{ source('raw', 'consumption_settings') }} as settings on ages.stock = settings.stock
left join variances
    on ages.stock = variances.stock and ages.year = variances.year and ages.age is not distinct from variances.age
where totals.consumption_mt is not null and (ages.age is null or ages.age >= settings.first_age)
