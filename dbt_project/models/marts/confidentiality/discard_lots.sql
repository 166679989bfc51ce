-- One row per stock, lot of discards, and vessel and dealer whose landings it is raised to. A lot is a species, year,
-- half year, area, gear and mesh, and a month where fishing years can divide a half. Cells with no discards are left
-- out, because a 0 hides nothing.
with in_cells as (
    {{ in_discard_cells(ref('stg_landings')) }}  -- noqa: LT02
        and records.weight_kg > 0
        and {{ fishing_year('records', 'areas') }} between settings.first_year and settings.last_year
),

lot_lengths as (
    select case when count(*) > 0 then 1 else 6 end as months from {{ source('raw', 'fishing_years') }}
),

-- The sales of trips that some stocks leave out are lots of their own.
left_out as (
    select
        filtered.source_file,
        filtered.source_row,
        count(distinct filtered.stock) as stocks
    from ({{ in_discard_cells(ref('stg_landings')) }} and settings.filters_trips) as filtered  -- noqa: ST05
    inner join {{ ref('int_trips_left_out') }} as trips using (stock, year, trip_id)
    where trips.source = 'landings'
    group by all
),

raised_to as (
    select distinct
        in_cells.stock,
        in_cells.year,
        in_cells.period,
        in_cells.region,
        in_cells.gear_group,
        coalesce(shares.mesh_class, in_cells.mesh_class) as mesh_class,
        coalesce(left_out.stocks, 0) as left_out_by,
        in_cells.calendar_year,
        {{ period('in_cells.month', 'lot_lengths.months') }} as calendar_part,
        in_cells.area,
        in_cells.gear,
        coalesce(in_cells.mesh_in, 0) as mesh_in,
        in_cells.vessel,
        in_cells.dealer
    from in_cells
    cross join lot_lengths
    inner join {{ source('raw', 'discard_settings') }} as settings on in_cells.stock = settings.stock
    left join {{ ref('stg_species_codes') }} as targets
        on
            in_cells.stock = targets.stock and in_cells.species = targets.species
            and targets.source = 'landings' and targets.role = 'target'
    left join left_out on in_cells.source_file = left_out.source_file and in_cells.source_row = left_out.source_row
    {{ join_mesh_shares('in_cells', 'gear_group') }}
    where
        (settings.denominator <> 'kept_target' or targets.species is not null)
        and {{ is_trip_counted('in_cells', 'landings') }}
),

discarded_species as (
    select distinct
        codes.stock,
        codes.species,
        codes.role = 'own' as is_own
    from {{ ref('stg_species_codes') }} as codes
    inner join {{ ref('stg_observer_catch') }} as observed on codes.species = observed.species
    where codes.source = 'observer' and codes.role <> 'target' and observed.discarded_kg > 0
),

cells as (
    select distinct
        stock,
        year,
        period,
        half,
        region,
        gear as gear_group,
        mesh_class,
        mortality,
        basis = 'nominal' as is_own
    from {{ ref('int_cell_discards') }}
    where discarded_mt * mortality > 0
)

select
    stock,
    year,
    dense_rank() over (
        order by
            raised_to.calendar_year, discarded_species.species, raised_to.calendar_part, raised_to.area,
            raised_to.gear, raised_to.mesh_in, raised_to.left_out_by
    ) as lot,
    is_own,
    cells.half,
    region,
    gear_group as gear,
    mesh_class,
    cells.mortality,
    raised_to.vessel,
    raised_to.dealer
from raised_to
inner join cells using (stock, year, period, region, gear_group, mesh_class)
inner join discarded_species using (stock, is_own)
