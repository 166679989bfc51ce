-- Index names take the spelling of index_series, where that has them.
with spellings as (
    select distinct
        stock,
        index_name
    from {{ ref('stg_index_series') }}
)

select
    series.source_file,
    series.source_row,
    coalesce(stocks.stock, lower(series.stock)) as stock,
    min(coalesce(spellings.index_name, series.index_name))
        over (partition by lower(series.stock), lower(series.index_name)) as index_name,
    series.year,
    series.age,
    series.number_per_tow,
    series.weight_kg
from {{ source('raw', 'index_at_age') }} as series
left join {{ ref('stg_stocks') }} as stocks on lower(series.stock) = lower(stocks.stock)
left join spellings on stocks.stock = spellings.stock and lower(series.index_name) = lower(spellings.index_name)
