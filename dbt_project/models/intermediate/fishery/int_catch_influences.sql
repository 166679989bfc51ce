-- One row per stock, basis, year, component and sampling unit: its relative influence on the weight caught.
-- Numbers at length carry their own samples' error in a split by length, so raising_influence leaves that out.
with discards as (
    select * from {{ ref('int_discard_totals') }}
    where gear is null
),

parts as (
    select
        stock,
        basis,
        year,
        'discards' as component,
        influences.sampling_unit,
        influences.influence_mt / nullif(discards.discards_mt, 0) as influence,
        null::double as measured_influence
    from {{ ref('int_discard_influences') }} as influences
    inner join discards using (stock, basis, year)
    union all
    select
        stock,
        'mixed' as basis,
        year,
        component,
        sampling_unit,
        influence,
        measured_influence
    from {{ ref('int_length_share_influences') }}
    union all
    select
        shares.stock,
        'depth' as basis,
        shares.year,
        components.component,
        shares.sampling_unit,
        shares.influence,
        null::double as measured_influence
    from {{ ref('int_depth_share_influences') }} as shares
    cross join (values ('landings'), ('discards')) as components (component)
)

select
    stock,
    basis,
    year,
    component,
    sampling_unit,
    sum(influence) as influence,
    coalesce(sum(influence), 0) - coalesce(sum(measured_influence), 0) as raising_influence
from parts
group by all
