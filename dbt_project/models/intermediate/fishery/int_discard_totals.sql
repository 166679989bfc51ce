-- One row per stock, basis and year, for each fleet and for all together.
{% set fleet = 'stock, basis, year, region, gear, mesh_class' %}

with cells as (
    select * from {{ ref('int_cell_discards') }}
),

by_unit as (
    select
        {{ fleet }},
        sampling_unit,
        sum(influence_mt) as influence_mt
    from {{ ref('int_discard_influences') }}
    group by stock, basis, year, sampling_unit, rollup((region, gear, mesh_class))
),

variances as (
    {{ unit_variances('by_unit', fleet, 'influence_mt') }}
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
        count(*) filter (where rule = 'unknown') as unknown_cells,
        count(shared_effort) as mesh_shared_cells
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
