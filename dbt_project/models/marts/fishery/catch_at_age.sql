-- One row per stock, year, component and age: from the records, or as supplied. Each half year takes
-- its own survey's key. The CV joins the length samples, the key, any split by length, and the catch itself.
with fish as (
    select
        lengths.*,
        age_keys.age,
        age_keys.age = settings.plus_age as is_plus_group,
        lengths.number * coalesce(age_keys.share, 1) as amount,
        lengths.weight_kg * coalesce(age_keys.share, 1) as kg
    from {{ ref('int_catch_lengths') }} as lengths
    inner join {{ source('raw', 'age_settings') }} as settings on lengths.index_id = settings.index_id
    left join {{ ref('int_catch_age_keys') }} as age_keys
        on
            lengths.index_id = age_keys.index_id and lengths.year = age_keys.year
            and lengths.length_cm = age_keys.length_cm
),

of_lengths as (
    {{ raised_influences('fish', 'age') }}
),

of_keys as (
    {{ key_influences(ref('int_catch_age_keys')) }}
),

at_length as (
    select
        stock,
        basis,
        year,
        component,
        index_id,
        length_cm,
        sum(number) as number
    from {{ ref('int_catch_lengths') }}
    group by all
),

influences as (
    select * from of_lengths
    union all
    select
        at_length.stock,
        at_length.basis,
        year,
        at_length.component,
        of_keys.age,
        of_keys.sampling_unit,
        null::double as amount,
        at_length.number * of_keys.influence as influence
    from at_length
    inner join of_keys using (index_id, year, length_cm)
),

totals as (
    {{ raised_totals('influences', 'age') }}
),

sizes as (
    select
        stock,
        year,
        component,
        age,
        coalesce(bool_or(is_plus_group), false) as is_plus_group,
        sum(kg) / sum(amount) as weight_kg,
        sum(amount * length_cm) / sum(amount) as length_cm
    from fish
    group by all
)

select
    totals.stock,
    totals.year,
    totals.component,
    totals.age,
    sizes.is_plus_group,
    totals.amount as number,
    totals.cv,
    sizes.weight_kg,
    sizes.length_cm
from totals
inner join sizes
    on
        totals.stock = sizes.stock and totals.year = sizes.year and totals.component = sizes.component
        and totals.age is not distinct from sizes.age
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
