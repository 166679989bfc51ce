-- The relative influences on a split by length, by stock, year, component and sampling unit. A hindcast year has
-- rows for its own samples, and for the base years that replace them.
with mixed as (
    select
        *,
        1 as part,
        weight_kg * proportion as amount
    from {{ ref('int_raised_samples') }}
    where basis = 'mixed'
),

own_weight as (
    {{ raised_influences('mixed', 'part') }}
),

measured as (
    select
        stock,
        year,
        component,
        sampling_unit,
        coalesce(sum(influence), 0)
        / nullif(sum(sum(amount)) over (partition by stock, year, component), 0) as influence
    from own_weight
    group by stock, year, component, sampling_unit
),

base_years as (
    select
        *,
        count(*) over pool as years,
        avg(base_share) over pool as mean_share
    from {{ ref('int_length_shares') }}
    where base_share is not null
    window pool as (partition by stock, component)
),

lent as (
    select
        stock,
        component,
        {{ year_unit('year') }} as sampling_unit,
        {{ between_years('base_share', 'mean_share', 'years') }} as influence
    from base_years
    union all
    select
        stock,
        component,
        measured.sampling_unit,
        {{ shared_by_years('measured.influence * base_years.base_share', 'base_years.years') }} as influence
    from base_years
    inner join measured using (stock, year, component)
    group by stock, component, measured.sampling_unit, base_years.years
    having count(*) > 1
    union all
    -- One base year has no spread, and lends its own error.
    select
        stock,
        component,
        measured.sampling_unit,
        measured.influence * base_years.base_share as influence
    from base_years
    inner join measured using (stock, year, component)
    where base_years.years = 1
)

select
    stock,
    year,
    component,
    measured.sampling_unit,
    case when not shares.is_hindcast and shares.share is not null then measured.influence end as influence,
    measured.influence as measured_influence
from measured
inner join {{ ref('int_length_shares') }} as shares using (stock, year, component)
union all
select
    stock,
    shares.year,
    component,
    lent.sampling_unit,
    lent.influence / nullif(shares.share, 0) as influence,
    null::double as measured_influence
from {{ ref('int_length_shares') }} as shares
inner join lent using (stock, component)
where shares.is_hindcast
