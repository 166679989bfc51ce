-- One row per hindcast cell, basis and sampling unit. The ratio is the mean of the base years' ratios, with the
-- variance between them (NEFSC 2010). A trip that serves several base years adds the error that they share.
with base_cells as (
    select distinct
        cells.*,
        ratios.basis,
        ratios.ratio
    from {{ ref('int_discard_cells') }} as cells
    inner join {{ ref('int_discard_ratios') }} as ratios on cells.cell_id = ratios.cell_id
    where cells.is_base and cells.effort is not null
),

-- Step 1 keeps period, region and mesh; step 2 only region and mesh; step 3 only the gear.
candidates as (
    select
        cells.cell_id,
        cells.effort,
        base_cells.basis,
        steps.step,
        base_cells.cell_id as base_cell_id,
        base_cells.year as base_year,
        base_cells.effort as base_effort,
        base_cells.ratio
    from {{ ref('int_discard_cells') }} as cells
    inner join base_cells on cells.stock = base_cells.stock and cells.gear = base_cells.gear
    cross join (values (1), (2), (3)) as steps (step)
    where
        cells.is_hindcast
        and (steps.step > 1 or cells.hindcast_period = base_cells.hindcast_period)
        and (
            steps.step > 2
            or (
                cells.region = base_cells.region
                and (cells.takes_all_meshes or cells.mesh_class = base_cells.mesh_class)
            )
        )
),

annual as (
    select
        cell_id,
        effort,
        basis,
        step,
        base_year,
        sum(base_effort) as year_effort,
        sum(ratio * base_effort) / sum(base_effort) as ratio
    from candidates
    group by all
),

pools as (
    select
        *,
        count(*) over pool as years,
        avg(ratio) over pool as mean_ratio
    from annual
    window pool as (partition by cell_id, basis, step)
),

chosen as (
    select * from pools
    where years > 1
    qualify step = min(step) over (partition by cell_id, basis)
),

shared_trips as (
    select
        cell_id,
        basis,
        base_cells.stock,
        base_cells.year,
        trips.sampling_unit,
        trips.influence_kg
    from {{ ref('int_discard_ratios') }} as trips
    inner join base_cells using (cell_id, basis)
    qualify
        min(base_cells.year) over (partition by base_cells.stock, trips.sampling_unit)
        < max(base_cells.year) over (partition by base_cells.stock, trips.sampling_unit)
),

trips_by_year as (
    select
        chosen.cell_id,
        chosen.basis,
        chosen.mean_ratio,
        chosen.years,
        chosen.base_year,
        shared_trips.sampling_unit,
        sum(chosen.effort * shared_trips.influence_kg / chosen.year_effort) as influence_kg
    from chosen
    inner join candidates using (cell_id, basis, step, base_year)
    inner join shared_trips on candidates.base_cell_id = shared_trips.cell_id and chosen.basis = shared_trips.basis
    group by all
)

select
    cell_id,
    basis,
    {{ year_unit('base_year') }} as sampling_unit,
    mean_ratio as ratio,
    effort * {{ between_years('ratio', 'mean_ratio', 'years') }} as influence_kg
from chosen
union all
select
    cell_id,
    basis,
    sampling_unit,
    mean_ratio as ratio,
    {{ shared_by_years('influence_kg', 'years') }} as influence_kg
from trips_by_year
group by cell_id, basis, sampling_unit, mean_ratio, years
