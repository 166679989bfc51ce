-- One row per stock, year and component. Records and a series are never added: a data test refuses the pair unless
-- the stock file prefers one, or the records give no estimate.
with both_sources as (
    select
        stock,
        year,
        component,
        catch_mt,
        cv,
        'series' as source
    from {{ ref('stg_catch_series') }}
    union all
    select
        stock,
        year,
        component,
        catch_mt,
        cv,
        'records' as source
    from {{ ref('int_recorded_catch') }}
    where is_used
)

select
    stock,
    parts.year,
    case when lower(parts.component) in ('landings', 'discards') then lower(parts.component) else parts.component end
        as component,
    parts.catch_mt,
    parts.cv,
    parts.source
from both_sources as parts
left join {{ source('raw', 'fisheries') }} as fisheries using (stock)
qualify row_number() over (
    partition by stock, parts.year, lower(parts.component)
    order by parts.catch_mt is null, parts.source <> coalesce(fisheries.prefer, 'records')
) = 1
