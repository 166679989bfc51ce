-- One row per stock, basis, year, fleet and sampling unit: its influence on the fleet's dead discards.
with cells as (
    select
        *,
        sum(effort) over stratum as stratum_effort,
        sum(shared_effort) over stratum as meshless_effort
    from {{ ref('int_cell_discards') }}
    window stratum as (partition by stock, basis, year, period, region, gear)
),

influences as (
    {% for ratios in ['int_discard_ratios', 'int_hindcast_ratios'] %}
        select
            cell_id,
            basis,
            sampling_unit,
            influence_kg
        from {{ ref(ratios) }}
        union all
    {% endfor %}
    -- The error of the shares by mesh. Those of the landings in effect share the whole stratum, themselves included.
    select
        cells.cell_id,
        cells.basis,
        shares.sampling_unit,
        cells.ratio * shares.influence
        * case when settings.share_mesh_by = 'landings' then cells.stratum_effort else cells.meshless_effort end
        * sqrt(greatest(0, 1 - shares.sampled_effort / cells.stratum_effort)) as influence_kg
    from cells
    inner join {{ ref('int_mesh_shares') }} as shares using (stock, year, period, region, gear, mesh_class)
    inner join {{ source('raw', 'discard_settings') }} as settings using (stock)
    where cells.shared_effort > 0
)

select
    cells.stock,
    basis,
    cells.year,
    cells.region,
    cells.gear,
    cells.mesh_class,
    influences.sampling_unit,
    sum(influences.influence_kg * cells.mortality) / 1000 as influence_mt
from cells
inner join influences using (cell_id, basis)
group by all
