select {{ finding("indices.{index_name}.fill_zero_weights needs a row for species {species} in length_weight.",
    row='null') }}
from {{ ref('stg_indices') }}
where
    fill_zero_weights
    and index_id not in (select relations.index_id from {{ ref('int_index_length_weight') }} as relations)
