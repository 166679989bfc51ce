-- Two factors with the same conditions multiply. That may be meant, or one may be an old version of the other.
{{ config(severity='warn') }}

with pairs as (
    select
        *,
        lag(source_file) over same_conditions as other_file,
        lag(source_row) over same_conditions as other_row
    from {{ ref('stg_calibrations') }}
    where length_cm is null
    window same_conditions as (
        partition by survey, species, season, vessel, first_year, last_year
        order by source_file, source_row
    )
)

select {{ finding("this factor has the same conditions as {other_file}, row {other_row}. Both are applied.") }}
from pairs
where other_row is not null
