-- A misspelt season would drop a tow from its index.
{{ config(severity='warn') }}

with odd_seasons as (
    select
        {{ first_place() }},
        season,
        {{ counted('count(*)', 'tow') }} as tow_count
    from {{ ref('stg_survey_tows') }}
    where
        season not in ('spring', 'summer', 'fall', 'winter', 'q1', 'q2', 'q3', 'q4')
        and season not in (select frames.season from {{ ref('stg_frames') }} as frames)
    group by season
)

select {{ finding("season {season} is not spring, summer, fall or winter, and no index uses its {tow_count}.") }}
from odd_seasons
