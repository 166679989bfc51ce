{{ config(severity='warn') }}

with gaps as (
    select
        stock,
        component,
        case
            when sampling.cells is null
                then 'have no length samples, so their composition and any split by length are unknown'
            when abs(sampling.sum_of_products - 1) > 0.001
                then 'fail the sum-of-products check: a half year has no age-length key. See ages.unaged_years'
            else 'borrow length samples in some cells'
        end as gap,
        {{ years_in_words('year') }} as years
    from {{ ref('int_recorded_catch') }} as used
    left join {{ ref('catch_sampling') }} as sampling using (stock, year, component)
    where
        used.is_used and coalesce(used.catch_mt, 1) > 0
        and stock in (select halves.stock from {{ source('raw', 'half_years') }} as halves)
        and (sampling.cells is null or sampling.borrowed_cells > 0 or abs(sampling.sum_of_products - 1) > 0.001)
    group by all
)

select {{ finding("catch_composition: {component} of {years} {gap}.", row='null', stock='stock') }}
from gaps
inner join {{ ref('stg_stocks') }} using (stock)
