-- One row per cell and part of an observed trip that gives its ratio, from the first step with enough trips.
-- Step 0 is the cell itself. Keys stand in for conditions, so that the join is on equal values.
with cells as (
    select
        cells.*,
        ladder.step,
        ladder.rule,
        ladder.pool_months,
        ladder.all_regions,
        ladder.all_meshes,
        case when ladder.all_gears then '' else cells.gear end as gear_key,
        case when ladder.all_years then 0 else cells.year + offsets.years end as year_key,
        settings.period_months,
        settings.min_trips
    from {{ ref('int_discard_cells') }} as cells
    inner join {{ source('raw', 'discard_settings') }} as settings on cells.stock = settings.stock
    inner join {{ source('raw', 'discard_ladders') }} as ladder on cells.stock = ladder.stock
    inner join (values (-1), (0), (1)) as offsets (years)
        on offsets.years = 0 or (ladder.adjacent_years and not ladder.all_years)
    where not cells.is_hindcast
),

trips as (
    select
        trips.*,
        ladder.step,
        case when ladder.all_gears then '' else trips.gear end as gear_key,
        case when ladder.all_years then 0 else trips.year end as year_key
    from {{ ref('int_observed_trips') }} as trips
    inner join {{ source('raw', 'discard_ladders') }} as ladder on trips.stock = ladder.stock
    where trips.effort is not null
),

candidates as {{ inlined() }} (
    select
        cells.cell_id,
        step,
        cells.rule,
        cells.min_trips,
        trips.part_id,
        trips.sampling_unit,
        trips.effort
    from cells
    inner join trips using (stock, step, gear_key, year_key)
    where
        (cells.all_regions or cells.region = trips.region)
        and (cells.all_meshes or cells.mesh_class = trips.mesh_class or (step > 0 and cells.mesh_class = 'unknown'))
        and (
            cells.pool_months = 12
            or ceil(cells.period * cells.period_months / cells.pool_months)
            = ceil(trips.period * cells.period_months / cells.pool_months)
        )
),

enough as (
    select
        cell_id,
        step
    from candidates
    group by cell_id, step, min_trips
    having count(distinct sampling_unit) >= min_trips and sum(effort) > 0
),

chosen as (
    select
        cell_id,
        min(step) as step
    from enough
    group by cell_id
)

select
    cell_id,
    candidates.rule,
    candidates.part_id
from candidates
inner join chosen using (cell_id, step)
