-- One row per stock and cell with landings: the total that a discard ratio is raised to.
with cells as (
    select
        stock,
        year,
        period,
        region,
        gear,
        mesh_class,
        sum(weight_kg) as weight_kg,
        sum(target_kg) as target_kg,
        -- Landings with no days or no trip id are taken to be like the rest of their cell.
        sum(days_fished) * sum(weight_kg) / sum(weight_kg) filter (where days_fished is not null) as days_fished,
        count(distinct trip_id) * (sum(weight_kg) / sum(weight_kg) filter (where trip_id is not null)) as trips
    from {{ ref('int_fleet_landings') }}
    group by all
)

select
    row_number() over (
        order by stock, cells.year, cells.period, cells.region, cells.gear, cells.mesh_class
    ) as cell_id,
    stock,
    cells.year,
    cells.period,
    case when settings.period_months < 12 then ceil(cells.period * settings.period_months / 6)::integer else 0 end
        as half,
    cells.region,
    cells.gear,
    cells.mesh_class,
    case settings.denominator
        when 'kept_all' then cells.weight_kg when 'kept_target' then cells.target_kg else cells.days_fished
    end as effort,
    round(cells.trips, 9) as trips,
    coalesce(cells.year between settings.hindcast_first_year and settings.hindcast_last_year, false) as is_hindcast
from cells
inner join {{ source('raw', 'discard_settings') }} as settings using (stock)
where settings.denominator <> 'kept_target' or cells.target_kg > 0
