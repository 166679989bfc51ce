-- One row per stock, year and age. The CV joins that of the total with the measured prey as a multinomial sample.
with ages as (
    select
        lengths.stock,
        year,
        age_keys.age,
        coalesce(bool_or(age_keys.age = settings.plus_age), false) as is_plus_group,
        sum(lengths.number * coalesce(age_keys.share, 1)) as number,
        sum(lengths.consumption_mt * coalesce(age_keys.share, 1)) as consumption_mt,
        sum(lengths.fish_measured * coalesce(age_keys.share, 1)) as fish,
        sum(lengths.fish_measured * coalesce(age_keys.share, 1) * (not lengths.is_borrowed)::integer) as own_fish
    from {{ ref('int_consumed_lengths') }} as lengths
    inner join {{ source('raw', 'age_settings') }} as settings using (index_id)
    left join {{ ref('int_prey_age_keys') }} as age_keys using (index_id, year, length_cm)
    group by all
)

select
    stock,
    year,
    ages.age,
    ages.is_plus_group,
    ages.number,
    sqrt(power(totals.cv, 2) + greatest(0, 1 / ages.fish - 1 / sum(ages.fish) over annual)) as cv,
    ages.consumption_mt,
    ages.consumption_mt * 1000 / ages.number as weight_kg,
    round(sum(ages.own_fish) over annual)::bigint as prey_measured
from ages
inner join {{ ref('total_consumption') }} as totals using (stock, year)
where totals.consumption_mt is not null
window annual as (partition by stock, year)
