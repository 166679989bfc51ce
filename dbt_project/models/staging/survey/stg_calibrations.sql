select
    source_file,
    source_row,
    lower(survey) as survey,
    {{ code('species') }} as species,
    {{ season('season') }} as season,
    {{ code('vessel') }} as vessel,
    first_year,
    last_year,
    round(length_cm, 6) as length_cm,
    weight_multiplier,
    number_multiplier,
    note
from {{ source('raw', 'calibrations') }}
where {{ is_whole_row('calibrations') }}
