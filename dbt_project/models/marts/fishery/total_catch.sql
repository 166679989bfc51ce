-- One row per stock and year. Components are independent, and one with no CV adds no variance.
with totals as (
    select
        stock,
        year,
        -- An unknown component makes the total unknown; leaving it out would understate the catch.
        case when count(catch_mt) = count(*) then sum(catch_mt) end as catch_mt,
        sum(power(catch_mt * cv, 2)) as variance
    from {{ ref('catch_by_component') }}
    group by stock, year
)

select
    stock,
    year,
    catch_mt,
    sqrt(variance) / nullif(catch_mt, 0) as cv
from totals
