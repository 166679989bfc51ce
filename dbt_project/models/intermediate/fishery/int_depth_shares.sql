-- One row per stock with a depth split and year: the stock's share of the mixed landings that have a depth.
-- A year with no depths is hindcast by the mean of the others, with their variance.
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

shares as (
    select
        stock,
        sums.year,
        sums.own_kg / sums.kg as share,
        sqrt(greatest(
            0,
            power(sums.by_intercept * splits.intercept_se, 2) + power(sums.by_slope * splits.slope_se, 2)
            + 2 * splits.correlation * sums.by_intercept * splits.intercept_se * sums.by_slope * splits.slope_se
        )) / sums.kg as share_se
    from sums
    inner join {{ source('raw', 'depth_splits') }} as splits using (stock)
)

select
    stock,
    year,
    coalesce(share, avg(share) over all_years) as share,
    coalesce(
        share_se, sqrt(coalesce(var_samp(share) over all_years, 0) + avg(share_se * share_se) over all_years)
    ) as share_se,
    share is null as is_hindcast
from shares
window all_years as (partition by stock)
