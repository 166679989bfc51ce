{{ config(severity='warn') }}

with left_out as (
    select
        source_file,
        min(source_row) as source_row,
        {{ counted('count(*)', 'tow') }} as tow_count
    from {{ ref('stg_survey_tows') }}
    where not valid
    group by source_file
)

select {{ finding("the tow is not valid, so estimates leave it out ({tow_count} in this file).") }}
from left_out
