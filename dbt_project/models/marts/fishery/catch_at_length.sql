-- One row per stock, year, component and length class.
with fish as (
    select
        *,
        number as amount
    from {{ ref('int_catch_lengths') }}
),

totals as (
    {{ raised_totals('fish', 'length_cm') }}
),

weights as (
    select
        stock,
        year,
        component,
        length_cm,
        sum(weight_kg) / 1000 as catch_mt
    from fish
    group by all
)

select
    stock,
    year,
    component,
    length_cm,
    totals.amount as number,
    sqrt(totals.variance / power(totals.amount, 2) + coalesce(power(used.cv, 2), 0)) as cv,
    weights.catch_mt
from totals
inner join weights using (stock, year, component, length_cm)
inner join {{ ref('int_recorded_catch') }} as used using (stock, basis, year, component)
