-- One row per stock and year. Components from records share sampling units, such as the tows behind a species split.
-- A supplied component is independent of the others, and one with no CV adds no variance.
with parts as (
    select * from {{ ref('catch_by_component') }}
),

influences as (
    select
        stock,
        year,
        recorded.sampling_unit,
        parts.catch_mt * recorded.influence as influence_mt
    from parts
    inner join {{ ref('int_catch_influences') }} as recorded using (stock, year, component)
    inner join {{ source('raw', 'catch_bases') }} as bases using (stock, basis)
    where parts.source = 'records' and bases.is_used
    union all
    select
        stock,
        year,
        'series ' || component as sampling_unit,
        catch_mt * cv as influence_mt
    from parts
    where source = 'series'
),

variances as (
    {{ unit_variances('influences', 'stock, year', 'influence_mt') }}
),

-- An unknown component makes the total unknown; leaving it out would understate the catch.
totals as (
    select
        stock,
        year,
        {{ whole_sum('catch_mt') }} as catch_mt
    from parts
    group by stock, year
)

select
    stock,
    year,
    totals.catch_mt,
    sqrt(variances.variance) / nullif(totals.catch_mt, 0) as cv
from totals
left join variances using (stock, year)
