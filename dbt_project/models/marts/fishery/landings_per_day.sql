-- One row per stock and year: landings per day fished on directed trips, as a ratio of sums.
with rates as (
    {{ rates_per_day(ref('directed_trips'), 'stock, year') }}
)

select
    stock,
    year,
    trips,
    mt_per_day,
    mt_per_day_se,
    vessels,
    dealers
from rates
