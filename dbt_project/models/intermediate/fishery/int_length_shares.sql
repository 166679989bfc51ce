-- One row per stock with a length split, year and component: the stock's share of the mixed weight.
-- Its variance comes from the length samples and from the survey's tows. Hindcast years take the base years' mean.
with mixed as (
    select
        *,
        1 as part,
        weight_kg * proportion as amount
    from {{ ref('int_raised_samples') }}
    where basis = 'mixed'
),

own as (
    {{ raised_totals('mixed', 'part') }}
),

groups as (
    select
        stock,
        year,
        component,
        half,
        group_cm,
        sum(weight_kg) as weight_kg,
        min(proportion) as proportion
    from mixed
    group by all
),

survey_tows as (
    select
        *,
        sum(mixed) over (partition by stock, year, half, group_cm) as group_total
    from {{ ref('int_split_tows') }}
),

tows as (
    select
        stock,
        year,
        groups.component,
        half,
        survey_tows.stratum,
        survey_tows.tows,
        survey_tows.tow_id,
        sum(groups.weight_kg * (survey_tows.own - groups.proportion * survey_tows.mixed) / survey_tows.group_total)
            as influence
    from groups
    inner join survey_tows using (stock, year, half, group_cm)
    group by all
),

parts as (
    select
        stock,
        year,
        component,
        null as mixed_kg,
        0 as unsplit_groups,
        {{ stratum_variance('influence', 'tows') }} as variance
    from tows
    group by stock, year, component, half, stratum, tows
    union all
    select
        stock,
        year,
        component,
        sum(weight_kg) as mixed_kg,
        count(*) - count(proportion) as unsplit_groups,
        0 as variance
    from groups
    group by all
),

shares as (
    select
        stock,
        year,
        component,
        case when sum(parts.unsplit_groups) = 0 then min(own.amount) / sum(parts.mixed_kg) end as share,
        sqrt(coalesce(min(own.variance), 0) + sum(parts.variance)) / sum(parts.mixed_kg) as share_se,
        coalesce(year between splits.hindcast_first_year and splits.hindcast_last_year, false) as is_hindcast,
        year between splits.base_first_year and splits.base_last_year as is_base
    from parts
    inner join own using (stock, year, component)
    inner join {{ source('raw', 'length_splits') }} as splits using (stock)
    group by all
)

select
    stock,
    year,
    component,
    case when is_hindcast then avg(case when is_base then share end) over all_years else share end as share,
    case when is_hindcast then stddev_samp(case when is_base then share end) over all_years else share_se end
        as share_se,
    is_hindcast
from shares
window all_years as (partition by stock, component)
