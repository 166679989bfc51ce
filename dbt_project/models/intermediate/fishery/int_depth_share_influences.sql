-- One row per stock with a depth split, year and sampling unit: its relative influence on the share.
-- Every year has the errors of the fitted curves. A hindcast year adds the variance between the years that it takes.
with sums as (
    select
        *,
        sum(weight_kg) over annual as year_kg,
        sum(with_depth_kg) over annual as year_with_depth_kg
    from {{ ref('int_depth_sums') }}
    window annual as (partition by stock, year)
),

measured_years as (
    select
        stock,
        year,
        count(*) over pool as years,
        {{ between_years('share', 'avg(share) over pool', 'count(*) over pool') }} as influence
    from {{ ref('int_depth_shares') }}
    where not is_hindcast
    window pool as (partition by stock)
),

of_curves as (
    {% for parameter in ['intercept', 'slope'] %}
        select
            stock,
            year,
            {{ curve_unit(parameter, 'curve_number') }} as sampling_unit,
            {{ parameter }}_influence_kg / year_with_depth_kg as influence
        from sums
        where with_depth_kg > 0
        {% if not loop.last %}
            union all
        {% endif %}
    {% endfor %}
),

of_the_mean as (
    select
        stock,
        {{ year_unit('year') }} as sampling_unit,
        influence
    from measured_years
    union all
    select
        stock,
        of_curves.sampling_unit,
        of_curves.influence / measured_years.years as influence
    from of_curves
    inner join measured_years using (stock, year)
),

parts as (
    select * from of_curves
    union all
    select
        stock,
        shares.year,
        of_the_mean.sampling_unit,
        of_the_mean.influence
    from {{ ref('int_depth_shares') }} as shares
    inner join of_the_mean using (stock)
    where shares.is_hindcast and not shares.is_by_area
    union all
    select
        stock,
        sums.year,
        areas.sampling_unit,
        areas.influence * sums.weight_kg / sums.year_kg as influence
    from sums
    inner join {{ ref('int_area_shares') }} as areas using (stock, area)
    where sums.is_by_area
)

select
    stock,
    year,
    parts.sampling_unit,
    sum(parts.influence / nullif(shares.share, 0)) as influence
from parts
inner join {{ ref('int_depth_shares') }} as shares using (stock, year)
group by all
