-- A survey with no effort at all has standard tows. One with gaps has had a value assumed.
{{ config(severity='warn') }}

with gaps as (
    select
        source_file,
        min(source_row) as source_row,
        {{ counted('count(*)', 'tow') }} as tow_count
    from {{ ref('stg_survey_tows') }}
    where
        valid and effort is null
        and survey in (
            select tows.survey from {{ ref('stg_survey_tows') }} as tows
            where tows.effort is not null
        )
    group by source_file
)

select {{ finding("effort is missing and is taken as one standard tow ({tow_count} in this file).") }}
from gaps
