select
    series.source_file,
    series.source_row,
    coalesce(stocks.stock, lower(series.stock)) as stock,
    series.year,
    lower(series.component) as component,
    series.age,
    series.number,
    series.weight_kg
from {{ source('raw', 'catch_at_age') }} as series
left join {{ ref('stg_stocks') }} as stocks on lower(series.stock) = lower(stocks.stock)
