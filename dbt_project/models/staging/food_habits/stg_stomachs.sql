select
    source_file,
    source_row,
    lower(survey) as survey,
    {{ id('tow_id') }} as tow_id,
    {{ id('stomach_id') }} as stomach_id,
    {{ code('predator') }} as predator,
    nullif({{ code('prey') }}, 'EMPTY') as prey,
    {{ sound('stomachs', 'prey_weight_g') }} as prey_weight_g,
    round({{ sound('stomachs', 'predator_length_cm') }}, 6) as predator_length_cm,
    round({{ sound('stomachs', 'prey_length_cm') }}, 6) as prey_length_cm
from {{ source('raw', 'stomachs') }}
