-- One row per stock, index and period: numbers are pooled before the ratio is taken (Helser and Mayo 1994).
with pooled as (
    select
        survival.stock,
        survival.index_name,
        periods.first_year,
        periods.last_year,
        survival.natural_mortality,
        count(*) as years_used,
        ln(nullif(sum(survival.recruited), 0) / nullif(sum(survival.survivors), 0)) as z
    from {{ ref('int_annual_survival') }} as survival
    inner join {{ source('raw', 'mortality_periods') }} as periods
        on survival.stock = periods.stock and lower(survival.index_name) = lower(periods.index_name)
    where survival.year between periods.first_year and periods.last_year
    group by all
)

select
    stock,
    index_name,
    first_year,
    last_year,
    years_used,
    z,
    z - natural_mortality as f,
    case
        when bool_and(coalesce(z, 0) > 0) over period_indices
            then exp(avg(ln(case when z > 0 then z end)) over period_indices)
    end as geometric_mean_z
from pooled
window period_indices as (partition by stock, first_year, last_year)
