select {{ finding("the ages of {component} of {stock} in {year} also come from the records. Remove these rows, or
    catch_composition from the stock file.") }}
from (
    select
        series.stock,
        series.year,
        series.component,
        {{ first_place('series') }}
    from {{ ref('stg_catch_at_age') }} as series
    inner join {{ ref('int_recorded_catch') }} as recorded
        on series.stock = recorded.stock and series.year = recorded.year and series.component = recorded.component
    where recorded.is_used and series.stock in (select halves.stock from {{ source('raw', 'half_years') }} as halves)
    group by series.stock, series.year, series.component
) as doubled
