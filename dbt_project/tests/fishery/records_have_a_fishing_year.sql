with undated as (
    {{ undated_records() }}
)

select {{ finding("a record with no month cannot be placed in a fishing year of {stock} ({row_count}). Give the
    months, or set fishing_year.undated_month.", stock='stock') }}
from undated
where undated_month is null
