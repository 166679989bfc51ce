with at_depth as (
    select
        landed.source_file,
        landed.source_row,
        landed.stock,
        landed.area,
        landed.month
    from {{ ref('int_stock_landings') }} as landed
    inner join {{ source('raw', 'depth_splits') }} as splits on landed.stock = splits.stock
    where
        landed.depth_m is not null
        and (landed.year between splits.hindcast_first_year and splits.hindcast_last_year) is not true
    union all
    select
        observed.source_file,
        observed.source_row,
        observed.stock,
        observed.area,
        observed.month
    from ({{ in_discard_cells(ref('stg_observer_catch')) }}) as observed  -- noqa: ST05
    inner join {{ source('raw', 'depth_splits') }} as splits on observed.stock = splits.stock
    inner join {{ ref('stg_species_codes') }} as codes
        on observed.stock = codes.stock and observed.species = codes.species
    where
        codes.source = 'observer' and codes.role <> 'target'
        and observed.discarded_kg > 0 and observed.depth_m is not null
),

faults as (
    select
        {{ first_place('at_depth') }},
        at_depth.stock,
        coalesce(
            'two curves, ' || curves.rival_curve || ' and ' || curves.curve || '. Keep it in one',
            'no curve. Add one, or give depth.intercept and depth.slope for all that the curves leave'
        ) as fault,
        {{ listed('at_depth.area') }} as areas,
        {{ listed("coalesce(at_depth.month::string, 'unknown')") }} as months
    from at_depth
    {{ join_depth_curves('at_depth.stock', 'at_depth') }}
    where curves.stock is null or curves.rival_curve is not null
    group by all
)

select {{ finding("species_split.depth.curves of {stock}: catch (area {areas}; month {months}) has {fault}.",
    stock='stock') }}
from faults
