-- One row per stock, year and predator. Seasons and sizes are independent, except in a supplied abundance.
select
    stock,
    year,
    predator,
    {{ whole_sum('consumption_mt') }} as consumption_mt,
    sqrt(
        sum(power(consumption_mt * ration_cv, 2))
        + coalesce(sum(power(consumption_mt * abundance_cv, 2)) filter (where not is_supplied), 0)
        + coalesce(power(sum(consumption_mt * abundance_cv) filter (where is_supplied), 2), 0)
    ) / nullif({{ whole_sum('consumption_mt') }}, 0) as cv,
    coalesce(bool_or(diet_rule <> 'sampled' and abundance > 0), false) as is_imputed
from {{ ref('consumption_by_season') }}
group by stock, year, predator
