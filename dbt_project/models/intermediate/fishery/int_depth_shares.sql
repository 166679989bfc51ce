-- One row per stock with a depth split and year: the stock's share of the mixed landings that have a depth.
-- A year of the hindcast takes the shares of its areas. Any other year with no depths takes the measured years' mean.
with shares as (
    select
        sums.stock,
        sums.year,
        sums.is_by_area,
        sum(sums.own_kg) / sum(sums.with_depth_kg) as measured,
        {{ whole_sum('sums.weight_kg * area_shares.share') }} / sum(sums.weight_kg) as by_area
    from {{ ref('int_depth_sums') }} as sums
    {{ join_area_shares('sums', 'sums.is_by_area') }}
    group by all
)

select
    stock,
    year,
    case when is_by_area then by_area else coalesce(measured, avg(measured) over (partition by stock)) end as share,
    measured is null as is_hindcast,
    is_by_area
from shares
