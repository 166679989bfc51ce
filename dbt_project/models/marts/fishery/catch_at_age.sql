-- One row per stock, year, component and age: from the records, or as supplied. Each half year takes
-- its own survey's key. The CV joins the length samples, the key as a binomial sample, and the catch itself.
with age_keys as (
    select
        *,
        sum(fish) over (partition by index_id, year, length_cm) as fish_aged
    from {{ ref('int_catch_age_keys') }}
),

fish as (
    select
        lengths.*,
        age_keys.age,
        age_keys.age = settings.plus_age as is_plus_group,
        lengths.number * coalesce(age_keys.share, 1) as amount,
        lengths.weight_kg * coalesce(age_keys.share, 1) as kg,
        (1 - age_keys.share) / age_keys.share / age_keys.fish_aged as key_relative_variance
    from {{ ref('int_catch_lengths') }} as lengths
    inner join {{ source('raw', 'age_settings') }} as settings on lengths.index_id = settings.index_id
    left join age_keys
        on
            lengths.index_id = age_keys.index_id and lengths.year = age_keys.year
            and lengths.length_cm = age_keys.length_cm
),

totals as (
    {{ raised_totals('fish', 'age') }}
),

at_length as (
    select
        stock,
        year,
        component,
        age,
        bool_or(is_plus_group) as is_plus_group,
        sum(kg) as kg,
        sum(amount) * length_cm as number_by_length,
        power(sum(amount), 2) * min(key_relative_variance) as variance
    from fish
    group by stock, year, component, age, index_id, length_cm
)

select
    totals.stock,
    totals.year,
    totals.component,
    totals.age,
    coalesce(bool_or(at_length.is_plus_group), false) as is_plus_group,
    totals.amount as number,
    sqrt(
        (coalesce(totals.variance, 0) + sum(at_length.variance)) / power(totals.amount, 2)
        + coalesce(power(used.cv, 2), 0)
    ) as cv,
    sum(at_length.kg) / totals.amount as weight_kg,
    sum(at_length.number_by_length) / totals.amount as length_cm
from totals
inner join at_length
    on
        totals.stock = at_length.stock and totals.year = at_length.year and totals.component = at_length.component
        and totals.age is not distinct from at_length.age
inner join {{ ref('int_recorded_catch') }} as used
    on
        totals.stock = used.stock and totals.year = used.year and totals.component = used.component
        and used.is_used
group by totals.stock, totals.year, totals.component, totals.age, totals.amount, totals.variance, used.cv
union all
select
    series.stock,
    series.year,
    coalesce(parts.component, series.component) as component,
    series.age,
    series.age = max(series.age) over (partition by series.stock, series.component) as is_plus_group,
    series.number,
    null::double as cv,
    series.weight_kg,
    null::double as length_cm
from {{ ref('stg_catch_at_age') }} as series
left join {{ ref('catch_by_component') }} as parts
    on series.stock = parts.stock and series.year = parts.year and series.component = lower(parts.component)
