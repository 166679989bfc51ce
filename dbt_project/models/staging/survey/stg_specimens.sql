select
    source_file,
    source_row,
    lower(survey) as survey,
    {{ id('tow_id') }} as tow_id,
    {{ code('species') }} as species,
    {{ sex('sex') }} as sex,
    round(length_cm, 6) as length_cm,
    weight_kg,
    age,
    mature
from {{ source('raw', 'specimens') }}
