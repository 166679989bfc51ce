-- One row per hindcast cell, basis and base year. The ratio is the mean of the base years' ratios, and the squares
-- of the influences add up to their variance times the cell's total squared (NEFSC 2010).
with base_cells as (
    select distinct
        cells.*,
        ratios.basis,
        ratios.ratio
    from {{ ref('int_discard_cells') }} as cells
    inner join {{ source('raw', 'discard_settings') }} as settings on cells.stock = settings.stock
    inner join {{ ref('int_discard_ratios') }} as ratios on cells.cell_id = ratios.cell_id
    where cells.year between settings.base_first_year and settings.base_last_year and cells.effort is not null
),

-- Step 1 keeps period, region and mesh; step 2 only region and mesh; step 3 only the gear.
annual as (
    select
        cells.cell_id,
        cells.effort,
        base_cells.basis,
        steps.step,
        base_cells.year as base_year,
        sum(base_cells.ratio * base_cells.effort) / sum(base_cells.effort) as ratio
    from {{ ref('int_discard_cells') }} as cells
    inner join base_cells on cells.stock = base_cells.stock and cells.gear = base_cells.gear
    cross join (values (1), (2), (3)) as steps (step)
    where
        cells.is_hindcast
        and (steps.step > 1 or cells.period = base_cells.period)
        and (
            steps.step > 2
            or (cells.region = base_cells.region and cells.mesh_class in (base_cells.mesh_class, 'unknown'))
        )
    group by all
),

enough as (
    select
        *,
        count(*) over pool as years,
        avg(ratio) over pool as mean_ratio
    from annual
    window pool as (partition by cell_id, basis, step)
)

select
    cell_id,
    basis,
    base_year,
    mean_ratio as ratio,
    effort * (ratio - mean_ratio) / sqrt(years - 1) as influence_kg
from enough
where years > 1
qualify step = min(step) over (partition by cell_id, basis)
