-- One row per stock with a depth split and year: the stock's share of the mixed landings that have a depth.
-- A year with no depths is hindcast by the mean of the others.
with sums as (
    select
        stock,
        year,
        sum(weight_kg) filter (where share_at_depth is not null) as kg,
        sum(weight_kg * share_at_depth) as own_kg,
        sum(weight_kg * share_at_depth * (1 - share_at_depth)) as by_intercept,
        sum(weight_kg * share_at_depth * (1 - share_at_depth) * depth_m) as by_slope
    from {{ ref('int_stock_landings') }}
    group by stock, year
),

-- The two parameters are correlated, so their errors are turned into two that are not (Cholesky).
shares as (
    select
        stock,
        sums.year,
        sums.own_kg / sums.kg as share,
        (sums.by_intercept * splits.intercept_se + splits.correlation * sums.by_slope * splits.slope_se) / sums.kg
            as intercept_influence,
        sqrt(1 - power(splits.correlation, 2)) * sums.by_slope * splits.slope_se / sums.kg as slope_influence
    from sums
    inner join {{ source('raw', 'depth_splits') }} as splits using (stock)
)

select
    shares.stock,
    shares.year,
    {% for column in ['share', 'intercept_influence', 'slope_influence'] %}
        coalesce(shares.{{ column }}, avg(shares.{{ column }}) over (partition by shares.stock)) as {{ column }},
    {% endfor %}
    shares.share is null as is_hindcast
from shares
