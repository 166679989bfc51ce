select
    source_file,
    source_row,
    lower(survey) as survey,
    {{ code('species') }} as species,
    {{ season('season') }} as season,
    log_a,
    b
from {{ source('raw', 'length_weight') }}
where {{ is_whole_row('length_weight') }}
