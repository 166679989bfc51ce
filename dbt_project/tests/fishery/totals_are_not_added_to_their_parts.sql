with years as (
    select
        *,
        count(*) over (partition by stock, year) as components
    from {{ ref('stg_catch_series') }}
)

select {{ finding("{stock} has a component named {component} beside others in {year}, and adding them would count
    the catch twice. Keep either the total or its parts.") }}
from years
where components > 1 and lower(component) in ('total', 'total catch', 'total_catch', 'all')
