-- One row per stock with a species split, year, component and method: nominal and split catch side by side.
select
    stock,
    year,
    component,
    method,
    is_used,
    catch_mt,
    cv,
    is_hindcast
from {{ ref('int_recorded_catch') }}
where stock in (
    select bases.stock from {{ source('raw', 'catch_bases') }} as bases
    where bases.basis <> 'nominal'
)
