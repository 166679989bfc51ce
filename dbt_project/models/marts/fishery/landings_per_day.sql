-- One row per stock and year: landings per day fished on directed trips, as a ratio of sums.
with trips as (
    select
        *,
        sum(landings_mt) over annual / sum(days_fished) over annual as ratio
    from {{ ref('directed_trips') }}
    where days_fished is not null
    window annual as (partition by stock, year)
)

select
    stock,
    year,
    count(*) as trips,
    min(ratio) as mt_per_day,
    sqrt(sum(power(landings_mt - ratio * days_fished, 2)) * count(*) / nullif(count(*) - 1, 0)) / sum(days_fished)
        as mt_per_day_se,
    count(distinct vessel) as vessels,
    count(distinct dealer) as dealers
from trips
group by stock, year
