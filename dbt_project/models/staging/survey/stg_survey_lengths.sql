select
    source_file,
    source_row,
    lower(survey) as survey,
    {{ id('tow_id') }} as tow_id,
    {{ code('species') }} as species,
    {{ sex('sex') }} as sex,
    round(length_cm, 6) as length_cm,
    number
from {{ source('raw', 'survey_lengths') }}
where {{ is_whole_row('survey_lengths') }}
