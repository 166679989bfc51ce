with known as (
    select
        stock,
        index_name
    from {{ ref('stg_indices') }}
    where not of_predator
    union distinct
    select
        stock,
        index_name
    from {{ ref('stg_index_series') }}
    union distinct
    select
        stock,
        index_name
    from {{ ref('stg_index_at_age') }}
    union distinct
    select
        stock,
        index_name
    from {{ source('raw', 'index_parts') }}
),

lookups as (
    select
        wanted.source_file,
        wanted.setting,
        wanted.index_name,
        coalesce({{ listed('known.index_name') }}, 'none') as known_names,
        count(*) filter (where lower(known.index_name) = lower(wanted.index_name)) as matches
    from {{ source('raw', 'index_references') }} as wanted
    left join known on wanted.stock = known.stock
    group by wanted.source_file, wanted.setting, wanted.index_name
)

select {{ finding("{setting}: there is no index {index_name}. Give it a survey under indices, or rows in
    index_series. The stock's indices are: {known_names}.", row='null') }}
from lookups
where matches = 0
