with unaged as (
    select
        indices.source_file,
        indices.index_name,
        borrowed.key_year
    from {{ source('raw', 'borrowed_keys') }} as borrowed
    inner join {{ ref('stg_indices') }} as indices on borrowed.index_id = indices.index_id
    where not exists (
        select 1 from {{ ref('int_index_specimens') }} as fish
        where fish.index_id = borrowed.index_id and fish.year = borrowed.key_year and fish.age is not null
    )
)

select {{ finding("indices.{index_name}.ages.borrow: no fish of this index was aged in {key_year}.", row='null') }}
from unaged
