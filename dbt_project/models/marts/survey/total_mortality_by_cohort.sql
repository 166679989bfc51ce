-- One row per stock, index and year class seen at three or more recruited ages: the slope of its catch curve.
with points as (
    select
        ages.stock,
        ages.index_name,
        ages.year - ages.age as cohort,
        ages.age,
        ln(ages.number_per_tow) as log_number
    from {{ ref('index_at_age') }} as ages
    inner join {{ source('raw', 'mortality_settings') }} as settings
        on ages.stock = settings.stock and lower(ages.index_name) = lower(settings.index_name)
    where ages.age >= settings.first_age and not ages.is_plus_group and ages.number_per_tow > 0
),

moments as (
    select
        stock,
        index_name,
        cohort,
        count(*) as ages,
        min(age) as first_age,
        max(age) as last_age,
        covar_pop(log_number, -age) / nullif(var_pop(age), 0) as z,
        var_pop(log_number) / nullif(var_pop(age), 0) as variance_ratio
    from points
    group by stock, index_name, cohort
    having count(*) >= 3
)

select
    stock,
    index_name,
    cohort,
    ages,
    first_age,
    last_age,
    z,
    sqrt(greatest(variance_ratio - power(z, 2), 0) / (ages - 2)) as z_se
from moments
