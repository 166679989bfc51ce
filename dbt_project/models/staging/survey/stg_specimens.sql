select
    source_file,
    source_row,
    row_number() over (partition by source_file, source_row order by tow_id) as fish_of_row,
    lower(survey) as survey,
    {{ id('tow_id') }} as tow_id,
    {{ code('species') }} as species,
    {{ sex('sex') }} as sex,
    round(length_cm, 6) as length_cm,
    {{ sound('specimens', 'weight_kg') }} as weight_kg,
    {{ sound('specimens', 'age') }} as age,
    mature
from {{ source('raw', 'specimens') }}
where {{ is_whole_row('specimens') }} and length_cm is not null
