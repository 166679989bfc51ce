-- One row per stock, basis, year, half, component and category: a weight that length samples are raised to.
-- Catch of an unknown half is shared equally between the two.
with parts as (
    select
        landed.stock,
        bases.basis,
        landed.year,
        {{ period('landed.month_of_year', 6) }} as half,
        'landings' as component,
        landed.market_category as category,
        landed.weight_kg * {{ on_basis(
            'bases.basis', 'landed.is_own::integer', 1,
            'coalesce(landed.share_at_depth, area_shares.share, shares.share)'
        ) }} as catch_kg
    from {{ ref('int_stock_landings') }} as landed
    inner join {{ source('raw', 'catch_bases') }} as bases on landed.stock = bases.stock
    left join {{ ref('int_depth_shares') }} as shares on landed.stock = shares.stock and landed.year = shares.year
    {{ join_area_shares('landed', 'shares.is_by_area') }}
    union all
    select
        stock,
        basis,
        year,
        half,
        'discards' as component,
        gear || ', mesh ' || mesh_class as category,
        discarded_mt * mortality * 1000 as catch_kg
    from {{ ref('int_cell_discards') }}
),

cells as (
    select
        parts.stock,
        parts.basis,
        parts.year,
        halves.half,
        halves.index_id,
        parts.component,
        parts.category,
        sum(parts.catch_kg / case when parts.half = 0 then 2 else 1 end) as catch_kg
    from parts
    inner join {{ source('raw', 'half_years') }} as halves
        on parts.stock = halves.stock and parts.half in (0, halves.half)
    group by all
)

select
    row_number() over (order by stock, basis, year, half, component, category) as cell_id,
    *
from cells
where catch_kg > 0
