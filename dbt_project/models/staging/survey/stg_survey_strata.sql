select
    source_file,
    source_row,
    lower(survey) as survey,
    {{ code('stratum') }} as stratum,
    stratum as stratum_label,
    {{ code_number('stratum') }} as stratum_number,
    area_nmi2
from {{ source('raw', 'survey_strata') }}
