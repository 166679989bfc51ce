-- One row per predator class, season and block of years. Tows are clusters, weighted by the predators caught
-- (Link and Almeida 2000). A block with no stomachs takes all years of its season, or else of all seasons.
with blocks as (
    select distinct
        classes.*,
        years.block
    from {{ ref('stg_predator_classes') }} as classes
    inner join {{ ref('int_diet_years') }} as years using (stock)
),

tows as (
    select
        tows.*,
        years.block
    from {{ ref('int_diet_tows') }} as tows
    inner join {{ ref('int_diet_years') }} as years using (stock, year)
),

lenders as (
    select
        blocks.index_id,
        blocks.block,
        blocks.gamma,
        sampled.index_id as lender_id,
        sampled.block as lender_block,
        case when blocks.index_id <> sampled.index_id then 2 when blocks.block <> sampled.block then 1 else 0 end
            as step
    from blocks
    inner join (select distinct stock, predator, size_class, index_id, block from tows) as sampled  -- noqa: ST05, LT09
        using (stock, predator, size_class)
    qualify step = min(step) over (partition by blocks.index_id, blocks.block)
),

members as (
    select
        lenders.*,
        tows.stomachs,
        tows.predators,
        tows.contents_g,
        tows.prey_g
    from lenders
    inner join tows on lenders.lender_id = tows.index_id and lenders.lender_block = tows.block
),

deviations as (
    select
        *,
        {% for grams in ['contents', 'prey'] %}
            sum(predators * {{ grams }}_g) over pool / sum(predators) over pool as mean_{{ grams }},
            ({{ grams }}_g - sum(predators * {{ grams }}_g) over pool / sum(predators) over pool)
            * predators / sum(predators) over pool
            * sqrt((count(*) over pool)::double / nullif(count(*) over pool - 1, 0)) as {{ grams }}_influence,
        {% endfor %}
        case step when 0 then 'sampled' when 1 then 'all years' else 'all seasons' end as rule
    from members
    window pool as (partition by index_id, block)
)

select
    index_id,
    block,
    rule,
    count(*) as tows,
    sum(stomachs)::bigint as stomachs,
    min(mean_contents) as contents_g,
    sqrt(sum(power(contents_influence, 2))) as contents_g_se,
    min(mean_prey) as prey_g,
    sqrt(sum(power(prey_influence, 2))) as prey_g_se,
    min(mean_prey) / nullif(min(mean_contents), 0) as diet_share,
    sqrt(sum(power((prey_influence - mean_prey / nullif(mean_contents, 0) * contents_influence), 2)))
    / nullif(min(mean_contents), 0) as diet_share_se,
    -- One tow says nothing of the spread, and is given a CV of 1.
    coalesce(sqrt(sum(power(
        prey_influence / nullif(mean_prey, 0) + (gamma - 1) * contents_influence / nullif(mean_contents, 0), 2
    ))), 1) as ration_cv
from deviations
group by index_id, block, rule
