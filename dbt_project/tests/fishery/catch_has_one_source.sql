select {{ finding("{component} of {stock} in {year} also come from the records, and the two are never added. Remove
    the row, or write prefer_catch: records or prefer_catch: series in {stock_file}.") }}
from (
    select
        series.*,
        fisheries.source_file as stock_file
    from {{ ref('stg_catch_series') }} as series
    inner join {{ source('raw', 'fisheries') }} as fisheries on series.stock = fisheries.stock
    inner join {{ ref('int_recorded_catch') }} as recorded
        on
            series.stock = recorded.stock and series.year = recorded.year
            and lower(series.component) = recorded.component
    where recorded.is_used and fisheries.prefer is null and recorded.catch_mt + series.catch_mt is not null
) as doubled
