-- One row per stock and cell with landings: the total that a discard ratio is raised to.
with recorded as (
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
),

cells as (
    select
        recorded.stock,
        recorded.year,
        recorded.period,
        recorded.region,
        recorded.gear,
        coalesce(shares.mesh_class, recorded.mesh_class) as mesh_class,
        {{ whole_sum(denominator('settings', 'recorded') ~ ' * coalesce(shares.share, 1)') }} as effort,
        {{ whole_sum('recorded.trips * coalesce(shares.trip_share, 1)') }} as trips,
        sum({{ denominator('settings', 'recorded') }} * shares.share) as shared_effort,
        sum(recorded.trips * shares.trip_share) as shared_trips
    from recorded
    inner join {{ source('raw', 'discard_settings') }} as settings on recorded.stock = settings.stock
    {{ join_mesh_shares('recorded') }}
    where settings.denominator <> 'kept_target' or recorded.target_kg > 0
    group by all
),

-- A gear's own hindcast replaces the stock's.
with_hindcasts as (
    select
        cells.*,
        {% for column in ['hindcast_first_year', 'hindcast_last_year', 'base_first_year', 'base_last_year',
            'hindcast_months', 'hindcast_all_meshes'] %}
            coalesce(by_gear.{{ column }}, settings.{{ column }}) as {{ column }},
        {% endfor %}
        settings.period_months
    from cells
    inner join {{ source('raw', 'discard_settings') }} as settings on cells.stock = settings.stock
    left join {{ source('raw', 'gear_hindcasts') }} as by_gear
        on cells.stock = by_gear.stock and {{ code('cells.gear') }} = {{ code('by_gear.gear') }}
)

select
    row_number() over (order by stock, year, period, region, gear, mesh_class) as cell_id,
    stock,
    year,
    period,
    case when period_months < 12 then ceil(period * period_months / 6)::integer else 0 end as half,
    region,
    gear,
    mesh_class,
    effort,
    round(trips, 9) as trips,
    shared_effort,
    shared_trips,
    coalesce(year between hindcast_first_year and hindcast_last_year, false) as is_hindcast,
    coalesce(year between base_first_year and base_last_year, false) as is_base,
    case when hindcast_months = 12 then 1 else ceil(period * period_months / hindcast_months)::integer end
        as hindcast_period,
    hindcast_all_meshes or mesh_class = 'unknown' as takes_all_meshes
from with_hindcasts
