-- One row per stock, observed trip and cell that it fished in. A trip that caught none of the species has 0.
with with_days as (
    select
        *,
        -- A trip's days are shared among its rows by weight; the small constant serves trips that caught nothing.
        max(days_fished) over trip * (kept_kg + discarded_kg + 1e-9) / sum(kept_kg + discarded_kg + 1e-9) over trip
            as row_days
    from {{ ref('stg_observer_catch') }}
    window trip as (partition by year, trip_id)
),

in_cells as (
    {{ in_discard_cells('with_days') }}
),

roles as (
    select
        stock,
        species,
        bool_or(role = 'own') as is_own,
        bool_or(role in ('own', 'other')) as is_mixed,
        bool_or(role = 'target') as is_target
    from {{ ref('stg_species_codes') }}
    where source = 'observer'
    group by stock, species
),

parts as (
    select
        {{ first_place('in_cells') }},
        in_cells.stock,
        in_cells.year,
        in_cells.period,
        in_cells.region,
        in_cells.gear_group as gear,
        in_cells.mesh_class,
        in_cells.trip_id,
        min(in_cells.vessel) as vessel,
        sum(case
            when settings.denominator = 'days_fished' then in_cells.row_days
            when settings.denominator = 'kept_all' or roles.is_target then in_cells.kept_kg
            else 0
        end) as effort,
        sum(case when roles.is_own then in_cells.discarded_kg else 0 end) as own_kg,
        sum(case when roles.is_mixed then in_cells.discarded_kg else 0 end) as mixed_kg,
        sum(case when roles.is_mixed then in_cells.discarded_kg else 0 end * coalesce(
            {{ share_at_depth('in_cells.depth_m', 'curves') }}, area_shares.share, shares.share, mean_shares.share
        )) as at_depth_kg
    from in_cells
    inner join {{ source('raw', 'discard_settings') }} as settings on in_cells.stock = settings.stock
    left join roles on in_cells.stock = roles.stock and in_cells.species = roles.species
    {{ join_depth_curves('in_cells.stock', 'in_cells') }}
    left join {{ ref('int_depth_shares') }} as shares on in_cells.stock = shares.stock and in_cells.year = shares.year
    {{ join_area_shares('in_cells', 'shares.is_by_area') }}
    left join (  -- noqa: ST05
        select
            stock,
            avg(share) as share
        from {{ ref('int_depth_shares') }}
        group by stock
    ) as mean_shares on in_cells.stock = mean_shares.stock
    where {{ is_trip_counted('in_cells', 'observer') }}
    group by all
)

select
    row_number() over (order by stock, year, period, region, gear, mesh_class, trip_id) as part_id,
    {{ trip_unit('year', 'trip_id') }} as sampling_unit,
    *
from parts
