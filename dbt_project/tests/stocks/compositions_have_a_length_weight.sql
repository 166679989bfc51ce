with needed as (
    select distinct
        indices.source_file,
        indices.index_name,
        indices.species
    from {{ ref('stg_indices') }} as indices
    where
        indices.index_id in (
            select halves.index_id from {{ source('raw', 'half_years') }} as halves
            union distinct
            select prey.key_index_id from {{ ref('int_measured_prey') }} as prey
        )
        and indices.index_id not in (select relations.index_id from {{ ref('int_index_length_weight') }} as relations)
)

select {{ finding("fishery or prey lengths are weighed by index {index_name}, which needs a row for species {species}
    in length_weight.", row='null') }}
from needed
