-- One row per predator class, season, block of years and tow that gives its diet. Tows are clusters, weighted by the
-- predators caught (Link and Almeida 2000). A block with no stomachs takes all years of its season, or of all seasons.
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
        tows.sampling_unit,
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
            sum(predators * {{ grams }}_g) over pool / sum(predators) over pool as mean_{{ grams }}_g,
            ({{ grams }}_g - sum(predators * {{ grams }}_g) over pool / sum(predators) over pool)
            * predators / sum(predators) over pool
            * {{ small_sample_factor('count(*) over pool') }} as {{ grams }}_influence,
        {% endfor %}
        count(*) over pool = 1 as is_one_tow
    from members
    window pool as (partition by index_id, block)
)

select
    index_id,
    block,
    case step when 0 then 'sampled' when 1 then 'all years' else 'all seasons' end as rule,
    stomachs,
    mean_contents_g,
    mean_prey_g,
    contents_influence,
    prey_influence,
    -- One tow says nothing of the spread. Its diet is given a CV of 1, apart from the tow's error in abundance.
    case when is_one_tow then 'diet of ' || sampling_unit else sampling_unit end as sampling_unit,
    case
        when is_one_tow then 1
        else prey_influence / nullif(mean_prey_g, 0) + (gamma - 1) * contents_influence / nullif(mean_contents_g, 0)
    end as ration_influence
from deviations
