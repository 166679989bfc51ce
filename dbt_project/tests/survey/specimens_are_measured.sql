{{ config(severity='warn') }}

with unmeasured as (
    select
        {{ first_place() }},
        count(*) as fish
    from {{ source('raw', 'specimens') }}
    where length_cm is null
    group by source_file
)

select {{ finding("the fish has no length. Unmeasured specimens ({fish}) are left out of age-length keys and
    biology.") }}
from unmeasured
