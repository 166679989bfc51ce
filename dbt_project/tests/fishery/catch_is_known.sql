{{ config(severity='warn') }}

select {{ finding("{component} has no value in {year}, so that year's total catch is unknown. Write 0 if there
    was none.", stock='stock') }}
from {{ ref('stg_catch_series') }} as series
where
    catch_mt is null
    and not exists (
        select 1 from {{ ref('int_recorded_catch') }} as recorded
        where
            recorded.stock = series.stock and recorded.year = series.year
            and recorded.component = lower(series.component) and recorded.is_used and recorded.catch_mt is not null
    )
