-- One row per stock, year, area, gear, state, month and market category.
select
    stock,
    year,
    area,
    gear,
    state,
    coalesce(month::string, 'unknown') as month,
    market_category,
    sum(weight_kg) / 1000 as landings_mt,
    count(distinct vessel) as vessels,
    count(distinct dealer) as dealers
from {{ ref('int_stock_landings') }}
where is_own
group by all
