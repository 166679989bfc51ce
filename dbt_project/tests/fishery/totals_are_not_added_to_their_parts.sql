with years as (
    select * from {{ ref('stg_catch_series') }} as series
    where exists (
        select 1 from {{ ref('catch_by_component') }} as parts
        where parts.stock = series.stock and parts.year = series.year and parts.component <> series.component
    )
)

select {{ finding("{stock} has a component named {component} beside others in {year}, and adding them would count
    the catch twice. Keep either the total or its parts.") }}
from years
where lower(component) in ('total', 'total catch', 'total_catch', 'all')
