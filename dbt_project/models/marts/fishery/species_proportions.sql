-- One row per stock, year, half and length group: the stock's share of the two species in the survey (NEFSC 2011).
-- A group that the fishery caught and the survey did not takes the nearest group of all years.
with tows as (
    select
        *,
        sum(own) over in_group / sum(mixed) over in_group as proportion,
        (own - mixed * sum(own) over in_group / sum(mixed) over in_group) / sum(mixed) over in_group as influence
    from {{ ref('int_split_tows') }}
    window in_group as (partition by stock, year, half, group_cm)
),

strata as (
    select
        stock,
        year,
        half,
        group_cm,
        min(proportion) as proportion,
        count(*) as positive_tows,
        {{ stratum_variance('influence', 'tows') }} as variance
    from tows
    group by stock, year, half, group_cm, stratum, tows
),

surveyed as (
    select
        stock,
        year,
        half,
        group_cm,
        min(proportion) as proportion,
        sqrt(sum(variance)) as proportion_se,
        sum(positive_tows)::bigint as tows
    from strata
    group by all
),

all_years as (
    select
        stock,
        half,
        group_cm,
        sum(own) / sum(mixed) as proportion,
        stddev_samp(proportion) as proportion_se
    from tows
    group by all
),

needed as (
    select distinct
        pools.stock,
        pools.year,
        pools.half,
        {{ length_group('samples.length_cm', 'splits') }} as group_cm
    from {{ ref('int_length_pools') }} as pools
    inner join {{ ref('int_length_samples') }} as samples on pools.sample_id = samples.sample_id
    inner join {{ source('raw', 'length_splits') }} as splits on pools.stock = splits.stock
    where pools.basis = 'mixed'
)

select
    *,
    'survey' as rule
from surveyed
union all
select
    needed.*,
    all_years.proportion,
    all_years.proportion_se,
    0 as tows,
    'all years' as rule
from needed
inner join all_years on needed.stock = all_years.stock and needed.half = all_years.half
left join surveyed
    on
        needed.stock = surveyed.stock and needed.year = surveyed.year and needed.half = surveyed.half
        and needed.group_cm = surveyed.group_cm
where surveyed.stock is null
qualify row_number() over (
    partition by needed.stock, needed.year, needed.half, needed.group_cm
    order by abs(all_years.group_cm - needed.group_cm), all_years.group_cm
) = 1
