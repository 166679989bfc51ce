-- One row per stock with a depth split, year and sampling unit: its relative influence on the share.
-- Every year has the error of the one fitted curve. A hindcast year adds the variance between the others.
with shares as (
    select * from {{ ref('int_depth_shares') }}
),

lent as (
    select
        stock,
        {{ year_unit('year') }} as sampling_unit,
        {{ between_years('share', 'avg(share) over pool', 'count(*) over pool') }} as influence
    from shares
    where not is_hindcast
    window pool as (partition by stock)
)

{% for parameter in ['intercept', 'slope'] %}
    select
        stock,
        year,
        'depth {{ parameter }}' as sampling_unit,
        {{ parameter }}_influence / nullif(share, 0) as influence
    from shares
    union all
{% endfor %}
select
    stock,
    shares.year,
    lent.sampling_unit,
    lent.influence / nullif(shares.share, 0) as influence
from shares
inner join lent using (stock)
where shares.is_hindcast
