-- One row per cell, length sample and length, of the catch that the stock file picks.
-- The scale is 1, except in years whose split is hindcast.
with picked as (
    select
        raised.*,
        used.catch_mt * 1000 / nullif(
            sum(raised.weight_kg * raised.proportion) over (partition by stock, year, component), 0
        ) as scale
    from {{ ref('int_raised_samples') }} as raised
    inner join {{ ref('int_recorded_catch') }} as used using (stock, basis, year, component)
    where used.is_used
)

select
    cell_id,
    sample_id,
    stock,
    basis,
    year,
    half,
    index_id,
    component,
    length_cm,
    group_cm,
    number * proportion * scale as number,
    weight_kg * proportion * scale as weight_kg
from picked
where proportion * scale > 0
