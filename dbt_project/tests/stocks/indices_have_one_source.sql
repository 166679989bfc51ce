with both_sources as (
    select
        {{ first_place('series') }},
        indices.index_name,
        indices.source_file as stock_file
    from {{ ref('stg_index_series') }} as series
    inner join {{ ref('stg_indices') }} as indices
        on series.stock = indices.stock and lower(series.index_name) = lower(indices.index_name)
    group by indices.index_name, indices.source_file
)

select {{ finding("index {index_name} is also computed from survey records in {stock_file}. Rename one of the
    two.") }}
from both_sources
