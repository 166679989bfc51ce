{{ config(severity='warn') }}

with products as (
    select
        series.stock,
        series.year,
        series.component,
        {{ first_place('series') }},
        sum(series.number * series.weight_kg) / 1000 / nullif(min(parts.catch_mt), 0) as share,
        min(parts.component) is null as has_no_total
    from {{ ref('stg_catch_at_age') }} as series
    left join {{ ref('catch_by_component') }} as parts
        on series.stock = parts.stock and series.year = parts.year and series.component = lower(parts.component)
    group by series.stock, series.year, series.component
),

odd as (
    select
        *,
        case
            when has_no_total then 'have no total in catch_series, so only the VPA can use them'
            else
                'weigh ' || round(100 * share)::bigint::string
                || '% of that catch. Give numbers in fish, not thousands, and weights in kg, not g or lb'
        end as cause
    from products
    where has_no_total or share not between 0.8 and 1.25
)

select {{ finding("the fish at age of {component} of {stock} in {year} {cause}.", stock='stock') }}
from odd
