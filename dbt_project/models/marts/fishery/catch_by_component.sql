-- One row per stock, year and component.
select
    stock,
    year,
    component,
    catch_mt,
    cv
from {{ ref('stg_catch_series') }}
