-- A component that stops, as when this year's discards are not in yet, would lower the total unnoticed.
{{ config(severity='warn') }}

with starts as (
    select
        stock,
        component,
        min(year) as first_year
    from {{ ref('catch_by_component') }}
    group by stock, component
),

gaps as (
    select
        stocks.source_file,
        starts.stock,
        starts.component,
        {{ years_in_words('totals.year') }} as years
    from starts
    inner join {{ ref('stg_stocks') }} as stocks on starts.stock = stocks.stock
    inner join {{ ref('total_catch') }} as totals on starts.stock = totals.stock
    left join {{ ref('catch_by_component') }} as given
        on starts.stock = given.stock and starts.component = given.component and totals.year = given.year
    where totals.year > starts.first_year and given.year is null
    group by all
)

select {{ finding("catch component {component} has no row for {years}, so the total there leaves it out. Add
    rows to catch_series, with 0 if there was none.", row='null', stock='stock') }}
from gaps
