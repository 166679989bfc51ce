select
    supplied.source_file,
    supplied.source_row,
    coalesce(stocks.stock, lower(supplied.stock)) as stock,
    supplied.year,
    supplied.age,
    supplied.natural_mortality
from {{ source('raw', 'natural_mortality_at_age') }} as supplied
left join {{ ref('stg_stocks') }} as stocks on lower(supplied.stock) = lower(stocks.stock)
