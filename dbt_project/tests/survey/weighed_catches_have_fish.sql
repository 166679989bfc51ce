{{ config(severity='warn') }}

with fishless as (
    select
        {{ first_place('caught') }},
        indices.stock,
        indices.index_name,
        {{ counted('count(*)', 'tow') }} as tow_count
    from {{ ref('stg_survey_catch') }} as caught
    inner join {{ ref('int_frame_tows') }} as tows using (survey, tow_id)
    inner join {{ ref('stg_indices') }} as indices
        on tows.frame_id = indices.frame_id and caught.species = indices.species
    where caught.weight_kg > 0 and caught.number = 0
    group by indices.stock, indices.index_name
)

select {{ finding("the catch has a weight but a count of 0, in {tow_count} of index {index_name} of {stock}. The 0 is
    used; leave the count empty if it is unknown.", stock='stock') }}
from fishless
