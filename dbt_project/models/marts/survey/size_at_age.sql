-- One row per stock, season, sex, decade of year classes and age. Fish of one tow are alike, so the standard
-- error is that of a ratio over tows.
with fish as (
    select
        *,
        (floor((year - age) / 10) * 10)::integer as decade
    from {{ ref('stock_specimens') }}
    where age is not null
),

tows as (
    select
        stock,
        season,
        coalesce(sex, 'all') as sex_group,
        decade,
        age,
        count(*) as fish,
        sum(sample_weight) as weight,
        sum(sample_weight * length_cm) as lengths
    from fish
    group by stock, season, age, tow_id, cube(sex, decade)
),

means as (
    select
        *,
        sum(lengths) over cell / sum(weight) over cell as mean_length_cm
    from tows
    where sex_group in ('all', 'female', 'male')
    window cell as (partition by stock, season, sex_group, decade, age)
)

select
    stock,
    season,
    sex_group as sex,
    decade as cohort_decade,
    age,
    sum(fish)::bigint as fish,
    count(*) as tows,
    min(mean_length_cm) as length_cm,
    sqrt(sum(power(lengths - weight * mean_length_cm, 2)) * count(*) / nullif(count(*) - 1, 0))
    / sum(weight) as length_cm_se
from means
group by stock, season, sex_group, decade, age
