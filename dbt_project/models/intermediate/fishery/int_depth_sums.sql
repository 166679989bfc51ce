-- One row per stock with a depth split, year, area and curve: the mixed landings, and the stock's part of them.
with sums as (
    select
        landed.stock,
        landed.year,
        landed.area,
        curves.curve_number,
        curves.intercept_se,
        curves.slope_se,
        curves.correlation,
        coalesce(landed.year between splits.hindcast_first_year and splits.hindcast_last_year, false) as is_by_area,
        coalesce(landed.year between splits.base_first_year and splits.base_last_year, false) as is_base,
        sum(landed.weight_kg) as weight_kg,
        sum(landed.weight_kg) filter (where landed.share_at_depth is not null) as with_depth_kg,
        sum(landed.weight_kg * landed.share_at_depth) as own_kg,
        sum(landed.weight_kg * landed.share_at_depth * (1 - landed.share_at_depth)) as by_intercept,
        sum(landed.weight_kg * landed.share_at_depth * (1 - landed.share_at_depth) * landed.depth_m) as by_slope
    from {{ ref('int_stock_landings') }} as landed
    inner join {{ source('raw', 'depth_splits') }} as splits on landed.stock = splits.stock
    {{ join_depth_curves('landed.stock', 'landed') }}
    group by all
)

select
    stock,
    year,
    area,
    curve_number,
    is_by_area,
    is_base,
    weight_kg,
    with_depth_kg,
    own_kg,
    -- The two parameters are correlated, so their errors are turned into two that are not (Cholesky).
    by_intercept * intercept_se + correlation * by_slope * slope_se as intercept_influence_kg,
    sqrt(1 - power(correlation, 2)) * by_slope * slope_se as slope_influence_kg
from sums
