-- One row per stock, basis and year, for each fleet and for all together. Cells that borrow the same trips are
-- correlated, so each trip's influences are added before they are squared.
{% set fleet = 'stock, basis, year, region, gear, mesh_class' %}

with cells as (
    select * from {{ ref('int_cell_discards') }}
),

influences as (
    select
        cell_id,
        basis,
        part_id as unit_id,
        influence_kg
    from {{ ref('int_discard_ratios') }}
    union all
    select
        cell_id,
        basis,
        -base_year as unit_id,
        influence_kg
    from {{ ref('int_hindcast_ratios') }}
),

by_unit as (
    select
        {{ fleet }},
        sum(influences.influence_kg * cells.mortality) / 1000 as influence_mt
    from cells
    inner join influences using (cell_id, basis)
    group by stock, basis, year, influences.unit_id, rollup((region, gear, mesh_class))  -- noqa: RF02
),

variances as (
    select
        {{ fleet }},
        sum(influence_mt * influence_mt) as variance
    from by_unit
    group by {{ fleet }}
),

totals as (
    select
        {{ fleet }},
        {{ whole_sum('discarded_mt * mortality') }} as discards_mt,
        {{ whole_sum('discarded_mt') }} as before_mortality_mt,
        coalesce(sum(discarded_mt * mortality) filter (where rule <> 'observed'), 0) as imputed_mt,
        count(*) as cells,
        count(*) filter (where rule not in ('observed', 'hindcast', 'unknown')) as imputed_cells,
        count(*) filter (where rule = 'hindcast') as hindcast_cells,
        count(*) filter (where rule = 'unknown') as unknown_cells
    from cells
    group by stock, basis, year, rollup((region, gear, mesh_class))
)

select
    totals.*,
    sqrt(variances.variance) / nullif(totals.discards_mt, 0) as cv
from totals
left join variances
    on
        totals.stock = variances.stock and totals.basis = variances.basis and totals.year = variances.year
        and totals.region is not distinct from variances.region and totals.gear is not distinct from variances.gear
        and totals.mesh_class is not distinct from variances.mesh_class
