-- One row per stock, basis, year, fleet and sampling unit: its influence on the fleet's dead discards.
with influences as (
    {% for ratios in ['int_discard_ratios', 'int_hindcast_ratios'] %}
        select
            cell_id,
            basis,
            sampling_unit,
            influence_kg
        from {{ ref(ratios) }}
        {% if not loop.last %}
            union all
        {% endif %}
    {% endfor %}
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
from {{ ref('int_cell_discards') }} as cells
inner join influences using (cell_id, basis)
group by all
