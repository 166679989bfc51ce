select distinct
    stock,
    source,
    role,
    {{ code('code') }} as species
from {{ source('raw', 'species_codes') }}
