-- One row per stock, index and year: Z from the survival of all recruited ages together (Heincke's method).
with rates as (
    select
        *,
        ln(nullif(recruited, 0) / nullif(survivors, 0)) as z
    from {{ ref('int_annual_survival') }}
)

select
    stock,
    index_name,
    year,
    z,
    z - natural_mortality as f
from rates
