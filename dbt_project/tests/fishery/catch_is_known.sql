{{ config(severity='warn') }}

select {{ finding("{component} has no value in {year}, so that year's total catch is unknown. Write 0 if there
    was none.", stock='stock') }}
from {{ ref('stg_catch_series') }}
where catch_mt is null
