select
    frame_id,
    lower(survey) as survey,
    {{ season('season') }} as season,
    coalesce(first_year, 0) as first_year,
    coalesce(last_year, 9999) as last_year
from {{ source('raw', 'frames') }}
