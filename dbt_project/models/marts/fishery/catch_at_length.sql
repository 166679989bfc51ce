-- One row per stock, year, component and length class.
with fish as (
    select
        *,
        number as amount
    from {{ ref('int_catch_lengths') }}
),

influences as (
    {{ raised_influences('fish', 'length_cm') }}
),

totals as (
    {{ raised_totals('influences', 'length_cm') }}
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
    totals.cv,
    weights.catch_mt
from totals
inner join weights using (stock, year, component, length_cm)
