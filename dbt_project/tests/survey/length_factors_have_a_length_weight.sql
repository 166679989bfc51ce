{{ config(severity='warn') }}

select {{ finding("index {index_name} is calibrated at length, but length_weight has no row for species {species}.
    Recorded weights are shared by the cube of length instead of being rebuilt.", row='null', stock='stock') }}
from {{ ref('stg_indices') }}
where
    index_id in (
        select matches.index_id from {{ ref('int_calibration_matches') }} as matches
        where matches.length_cm is not null
    )
    and index_id not in (select relations.index_id from {{ ref('int_index_length_weight') }} as relations)
