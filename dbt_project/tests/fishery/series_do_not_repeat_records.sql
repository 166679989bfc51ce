-- Only equal names are refused, so a series called US landings would be added to the landings of the records.
{{ config(severity='warn') }}

with alike as (
    select
        {{ first_place('series') }},
        series.stock,
        series.component,
        parts.component as recorded
    from {{ ref('stg_catch_series') }} as series
    inner join {{ ref('catch_by_component') }} as parts on series.stock = parts.stock and series.year = parts.year
    where
        parts.source = 'records' and lower(series.component) <> parts.component
        and contains(lower(series.component), left(parts.component, 7))
        and not contains(lower(series.component), 'foreign') and not contains(lower(series.component), 'recreational')
    group by all
)

select {{ finding("{component} is added to the {recorded} from the records. If they are the same catch, name it
    {recorded}.", stock='stock') }}
from alike
