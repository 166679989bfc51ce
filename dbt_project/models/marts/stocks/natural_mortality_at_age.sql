-- One row per stock, year and age for which natural mortality is supplied.
select
    stock,
    year,
    age,
    natural_mortality
from {{ ref('stg_natural_mortality_at_age') }}
