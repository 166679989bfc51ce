-- One row per stock, year, half and length group: the stock's share of the two species in the survey (NEFSC 2011).
-- A group that the fishery caught and the survey did not takes the nearest group of all years.
with surveyed as (
    select
        stock,
        year,
        half,
        group_cm,
        sum(own) as own,
        sum(mixed) as mixed,
        count(*) as tows
    from {{ ref('int_split_tows') }}
    group by all
),

all_years as (
    select
        stock,
        half,
        group_cm,
        sum(own) / sum(mixed) as proportion
    from surveyed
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
    stock,
    year,
    half,
    group_cm,
    own / mixed as proportion,
    tows,
    'survey' as rule,
    group_cm as lender_cm
from surveyed
union all
select
    needed.*,
    all_years.proportion,
    0 as tows,
    'all years' as rule,
    all_years.group_cm as lender_cm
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
