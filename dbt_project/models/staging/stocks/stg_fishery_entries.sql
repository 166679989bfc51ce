select
    stock,
    list,
    label,
    entry,
    {{ code('code') }} as code,
    first_code,
    last_code
from {{ source('raw', 'fishery_entries') }}
