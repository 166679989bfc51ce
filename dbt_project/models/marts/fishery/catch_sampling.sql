-- One row per stock with length samples, year and component: sampling intensity and the sum-of-products check.
with measured as (
    select
        stock,
        basis,
        year,
        component,
        count(distinct sampling_unit) as samples,
        sum(number) as fish
    from {{ ref('int_length_samples') }}
    group by all
),

pools as (
    select
        stock,
        basis,
        year,
        component,
        count(distinct cell_id) as cells,
        count(distinct cell_id) filter (where rule <> 'sampled') as borrowed_cells
    from {{ ref('int_length_pools') }}
    group by all
),

products as (
    select
        stock,
        year,
        component,
        coalesce(sum(number * weight_kg) filter (where age is not null), 0) / 1000 as catch_mt
    from {{ ref('catch_at_age') }}
    group by all
)

select
    stock,
    year,
    component,
    coalesce(measured.samples, 0) as samples,
    coalesce(measured.fish, 0) as fish,
    100 * coalesce(measured.fish, 0) / nullif(used.catch_mt, 0) as fish_per_100_mt,
    pools.cells,
    pools.borrowed_cells,
    products.catch_mt / nullif(used.catch_mt, 0) as sum_of_products
from {{ ref('int_recorded_catch') }} as used
left join measured using (stock, basis, year, component)
left join pools using (stock, basis, year, component)
left join products using (stock, year, component)
where used.is_used and stock in (select sampled.stock from measured as sampled)
