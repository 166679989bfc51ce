-- One row per stock, year and predator.
with totals as (
    select
        stock,
        year,
        predator,
        {{ whole_sum('consumption_mt') }} as consumption_mt,
        coalesce(bool_or(diet_rule <> 'sampled' and abundance > 0), false) as is_imputed
    from {{ ref('consumption_by_season') }}
    group by stock, year, predator
),

variances as (
    {{ unit_variances(ref('int_consumption_influences'), 'stock, year, predator', 'influence_mt') }}
)

select
    stock,
    year,
    predator,
    totals.consumption_mt,
    sqrt(variances.variance) / nullif(totals.consumption_mt, 0) as cv,
    totals.is_imputed
from totals
left join variances using (stock, year, predator)
