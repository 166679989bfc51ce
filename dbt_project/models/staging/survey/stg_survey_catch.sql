select
    source_file,
    source_row,
    lower(survey) as survey,
    {{ id('tow_id') }} as tow_id,
    {{ code('species') }} as species,
    {{ sex('sex') }} as sex,
    {{ sound('survey_catch', 'weight_kg') }} as weight_kg,
    {{ sound('survey_catch', 'number') }} as number
from {{ source('raw', 'survey_catch') }}
