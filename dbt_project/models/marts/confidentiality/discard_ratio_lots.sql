-- One row per stock, fleet and lot of landings, for the fleets whose discards give their landings away. Each of their
-- ratios also serves another fleet or year, where a reader can find it, and is raised to stocks' landings alone.
{% set fleet = 'stock, year, region, gear, mesh_class' %}

with lots as (
    select
        lot,
        calendar_year as year,
        month,
        species,
        area,
        gear,
        mesh_in,
        1000 * sum(landings_mt) / count(distinct stock) as weight_kg
    from {{ ref('landings_lots') }}
    group by all
),

in_cells as (
    {{ in_discard_cells('lots', id=none) }}
),

denominators as (
    select
        in_cells.stock,
        in_cells.year,
        in_cells.period,
        in_cells.region,
        in_cells.gear_group as gear,
        coalesce(shares.mesh_class, in_cells.mesh_class) as mesh_class,
        in_cells.lot,
        coalesce(shares.share, 1) as share,
        in_cells.weight_kg * coalesce(shares.share, 1) as weight_kg
    from in_cells
    inner join {{ source('raw', 'discard_settings') }} as settings on in_cells.stock = settings.stock
    left join {{ ref('stg_species_codes') }} as targets
        on
            in_cells.stock = targets.stock and in_cells.species = targets.species
            and targets.source = 'landings' and targets.role = 'target'
    {{ join_mesh_shares('in_cells', 'gear_group') }}
    where settings.denominator = 'kept_all' or targets.species is not null
),

cells as (
    select
        cells.*,
        cells.year::string || cells.region || cells.gear || cells.mesh_class as fleet_year,
        cells.rule = 'hindcast' or design.is_base as is_in_hindcast
    from {{ ref('discard_cells') }} as cells
    inner join {{ ref('int_discard_cells') }} as design using ({{ fleet }}, period)
    where cells.discards_mt > 0
),

ratios as (
    select
        *,
        is_in_hindcast or min(fleet_year) over same_ratio <> max(fleet_year) over same_ratio as is_shared,
        sum(effort) over (partition by {{ fleet }}) as fleet_effort
    from cells
    window same_ratio as (partition by stock, round(ratio, 12))
)

select
    {{ fleet }},
    denominators.lot,
    ratios.ratio * ratios.mortality * denominators.share as dead_ratio
from ratios
inner join denominators using ({{ fleet }}, period)
where ratios.is_shared
qualify sum(denominators.weight_kg) over (partition by {{ fleet }}) >= ratios.fleet_effort * (1 - 1e-9)
