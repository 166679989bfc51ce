-- Names match in any letter case, and take one spelling.
select
    series.source_file,
    series.source_row,
    coalesce(stocks.stock, lower(series.stock)) as stock,
    min(series.index_name) over (partition by lower(series.stock), lower(series.index_name)) as index_name,
    series.year,
    series.value,
    series.cv,
    series.time_of_year
from {{ source('raw', 'index_series') }} as series
left join {{ ref('stg_stocks') }} as stocks on lower(series.stock) = lower(stocks.stock)
