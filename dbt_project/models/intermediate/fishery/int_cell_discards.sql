-- One row per cell and basis. A cell that no step of the ladder serves is unknown, never 0.
with ratios as (
    select
        cell_id,
        basis,
        rule,
        min(ratio) as ratio,
        count(*) as pooled_trips
    from {{ ref('int_discard_ratios') }}
    group by cell_id, basis, rule
    union all
    select
        cell_id,
        basis,
        'hindcast' as rule,
        min(ratio) as ratio,
        null as pooled_trips
    from {{ ref('int_hindcast_ratios') }}
    group by cell_id, basis
)

select
    cells.cell_id,
    cells.stock,
    bases.basis,
    cells.year,
    cells.period,
    cells.half,
    cells.region,
    cells.gear,
    cells.mesh_class,
    cells.effort,
    cells.trips,
    cells.shared_effort,
    case when ratios.ratio * cells.effort is null then 'unknown' else ratios.rule end as rule,
    ratios.pooled_trips,
    ratios.ratio,
    coalesce(by_gear.mortality, settings.mortality) as mortality,
    ratios.ratio * cells.effort / 1000 as discarded_mt
from {{ ref('int_discard_cells') }} as cells
inner join {{ source('raw', 'discard_settings') }} as settings on cells.stock = settings.stock
inner join {{ source('raw', 'catch_bases') }} as bases on cells.stock = bases.stock
left join ratios on cells.cell_id = ratios.cell_id and bases.basis = ratios.basis
left join {{ source('raw', 'discard_mortality') }} as by_gear
    on cells.stock = by_gear.stock and {{ code('cells.gear') }} = {{ code('by_gear.gear') }}
