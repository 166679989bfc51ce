select {{ finding("the period {first_year} to {last_year} holds no survey year. Write both years in four digits,
    the earlier one first, or leave one empty.") }}
from {{ ref('stg_calibrations') }}
where first_year > last_year or first_year < 1500 or last_year < 1500
