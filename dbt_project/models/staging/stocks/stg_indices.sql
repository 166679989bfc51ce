select
    index_id,
    stock,
    source_file,
    index_name,
    frame_id,
    {{ code('species') }} as species,
    measure,
    swept_area_nmi2
from {{ source('raw', 'indices') }}
