select
    supplied.source_file,
    supplied.source_row,
    coalesce(stocks.stock, lower(supplied.stock)) as stock,
    {{ code('supplied.predator') }} as predator,
    supplied.year,
    supplied.abundance,
    supplied.cv
from {{ source('raw', 'predator_abundance') }} as supplied
left join {{ ref('stg_stocks') }} as stocks on lower(supplied.stock) = lower(stocks.stock)
