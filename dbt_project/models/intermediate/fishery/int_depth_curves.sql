-- One row per stock with a depth split, area and month that a curve serves. Curve 0 serves what no other does.
with named as (
    select distinct
        entries.stock,
        entries.label as curve,
        areas.area
    from {{ ref('stg_fishery_entries') }} as entries
    inner join {{ ref('int_fishery_areas') }} as areas
        on entries.stock = areas.stock and {{ entry_names('entries', 'areas.area') }}
    where entries.list = 'species_split.depth.curves'
)

select
    curves.stock,
    areas.area,
    curves.month,
    curves.curve_number,
    curves.curve,
    curves.intercept,
    curves.slope,
    curves.intercept_se,
    curves.slope_se,
    curves.correlation,
    lead(curves.curve) over (
        partition by curves.stock, areas.area, curves.month order by curves.curve_number desc
    ) as rival_curve
from {{ source('raw', 'depth_curves') }} as curves
inner join {{ ref('int_fishery_areas') }} as areas on curves.stock = areas.stock
left join named on curves.stock = named.stock and curves.curve = named.curve and areas.area = named.area
where named.area is not null or not curves.has_areas
qualify curves.curve_number = max(curves.curve_number) over (partition by curves.stock, areas.area, curves.month)
