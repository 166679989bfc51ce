-- One row per stock with a length split, year and component: the stock's share of the mixed weight.
-- Hindcast years take the base years' mean.
with measured as (
    select
        stock,
        raised.year,
        raised.component,
        {{ whole_sum('raised.weight_kg * raised.proportion') }} / sum(raised.weight_kg) as share,
        coalesce(raised.year between splits.hindcast_first_year and splits.hindcast_last_year, false) as is_hindcast,
        raised.year between splits.base_first_year and splits.base_last_year as is_base
    from {{ ref('int_raised_samples') }} as raised
    inner join {{ source('raw', 'length_splits') }} as splits using (stock)
    where raised.basis = 'mixed'
    group by all
)

select
    stock,
    year,
    component,
    case when is_hindcast then avg(case when is_base then share end) over all_years else share end as share,
    case when is_base then share end as base_share,
    is_hindcast
from measured
window all_years as (partition by stock, component)
