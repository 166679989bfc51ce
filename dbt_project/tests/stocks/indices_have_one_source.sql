with supplied as (
    {% for table in ['index_series', 'index_at_age'] %}
        select
            source_file,
            source_row,
            stock,
            index_name,
            {{ 'true' if table == 'index_at_age' else 'false' }} as is_at_age
        from {{ ref('stg_' ~ table) }}
        {% if not loop.last %}
            union all
        {% endif %}
    {% endfor %}
),

both_sources as (
    select
        {{ first_place('supplied') }},
        indices.index_name,
        indices.source_file as stock_file
    from supplied
    inner join {{ ref('stg_indices') }} as indices
        on supplied.stock = indices.stock and lower(supplied.index_name) = lower(indices.index_name)
    -- Ages can be supplied for an index from records, unless it works out its own.
    where
        not supplied.is_at_age
        or indices.index_id in (select aged.index_id from {{ source('raw', 'age_settings') }} as aged)
    group by indices.index_name, indices.source_file
    union all
    select
        {{ first_place('supplied') }},
        parts.index_name,
        parts.source_file as stock_file
    from supplied
    inner join {{ source('raw', 'index_parts') }} as parts
        on supplied.stock = parts.stock and lower(supplied.index_name) = lower(parts.index_name)
    group by parts.index_name, parts.source_file
)

select {{ finding("index {index_name} is also computed from survey records in {stock_file}. Rename one of the
    two.") }}
from both_sources
