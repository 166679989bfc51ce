with repeats as (
    select
        {{ first_place() }},
        length_cm
    from {{ ref('stg_calibrations') }}
    where length_cm is not null
    group by survey, species, season, vessel, first_year, last_year, length_cm
    having count(*) > 1
)

select {{ finding("length {length_cm} has several factors with the same conditions. Keep one row.") }}
from repeats
