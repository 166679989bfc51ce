-- Names match in any letter case, and take one spelling.
select
    series.source_file,
    series.source_row,
    coalesce(stocks.stock, lower(series.stock)) as stock,
    series.year,
    min(series.component) over (partition by lower(series.stock), lower(series.component)) as component,
    series.catch_mt,
    series.cv
from {{ source('raw', 'catch_series') }} as series
left join {{ ref('stg_stocks') }} as stocks on lower(series.stock) = lower(stocks.stock)
