-- One row per stock, area with hindcast landings, and sampling unit. The share is the mean of the area's shares in the
-- base years (NEFSC 2011), with the variance between them and the error of the curves.
with hindcast_areas as (
    select distinct
        stock,
        area
    from {{ ref('int_depth_sums') }}
    where is_by_area
),

-- Step 1 keeps the area; step 2 takes all areas.
lenders as (
    select
        hindcast_areas.stock,
        hindcast_areas.area,
        steps.step,
        base.year,
        base.curve_number,
        base.with_depth_kg,
        base.own_kg,
        base.intercept_influence_kg,
        base.slope_influence_kg
    from hindcast_areas
    inner join {{ ref('int_depth_sums') }} as base on hindcast_areas.stock = base.stock
    cross join (values (1), (2)) as steps (step)
    where base.is_base and base.with_depth_kg > 0 and (steps.step = 2 or hindcast_areas.area = base.area)
),

annual as (
    select
        stock,
        area,
        step,
        year,
        sum(with_depth_kg) as year_kg,
        sum(own_kg) / sum(with_depth_kg) as year_share,
        avg(sum(own_kg) / sum(with_depth_kg)) over pool as share,
        count(*) over pool as years
    from lenders
    group by stock, area, step, year
    window pool as (partition by stock, area, step)
),

chosen as (
    select * from annual
    where years > 1
    qualify step = min(step) over (partition by stock, area)
)

select
    stock,
    area,
    step = 2 as is_pooled,
    share,
    {{ year_unit('year') }} as sampling_unit,
    {{ between_years('year_share', 'share', 'years') }} as influence
from chosen
{% for parameter in ['intercept', 'slope'] %}
    union all
    select
        stock,
        area,
        step = 2 as is_pooled,
        min(chosen.share) as share,
        {{ curve_unit(parameter, 'lenders.curve_number') }} as sampling_unit,
        sum(lenders.{{ parameter }}_influence_kg / chosen.year_kg / chosen.years) as influence
    from chosen
    inner join lenders using (stock, area, step, year)
    group by stock, area, step, lenders.curve_number
{% endfor %}
