-- One row per stock, year and predator, of prey from `first_age` on.
with totals as (
    select
        stock,
        year,
        predator,
        {{ whole_sum('all_ages_mt * counted_share') }} as consumption_mt,
        {{ whole_sum('all_ages_mt') }} as all_ages_mt,
        bool_or(is_imputed) as is_imputed
    from {{ ref('int_counted_consumption') }}
    group by stock, year, predator
),

variances as (
    {{ unit_variances(ref('int_counted_influences'), 'stock, year, predator', 'influence_mt') }}
)

select
    stock,
    year,
    predator,
    totals.consumption_mt,
    sqrt(variances.variance) / nullif(totals.consumption_mt, 0) as cv,
    totals.is_imputed,
    totals.all_ages_mt
from totals
left join variances using (stock, year, predator)
