select
    frame_id,
    entry,
    {{ code('code') }} as code,
    first_code,
    last_code
from {{ source('raw', 'frame_strata') }}
