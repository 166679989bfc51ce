select
    source_file,
    source_row,
    lower(survey) as survey,
    {{ code('stratum') }} as stratum,
    stratum as stratum_label,
    {{ code_number('stratum') }} as stratum_number,
    -- Only a layout can leave the area out, for strata that all count alike.
    coalesce(area_nmi2, 1) as area_nmi2,
    area_nmi2 is null as equal_weights,
    {{ is_box() }} as is_box,
    lat_from,
    lat_below,
    depth_from_m,
    depth_below_m,
    first_year,
    last_year
from {{ source('raw', 'survey_strata') }}
where {{ is_whole_row('survey_strata') }}
