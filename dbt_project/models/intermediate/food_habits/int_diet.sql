-- One row per predator class, season and block of years: grams per stomach, and the stock's share of them.
select
    index_id,
    block,
    rule,
    count(*) as tows,
    sum(stomachs)::bigint as stomachs,
    min(mean_contents_g) as contents_g,
    sqrt(sum(power(contents_influence, 2))) as contents_g_se,
    min(mean_prey_g) as prey_g,
    sqrt(sum(power(prey_influence, 2))) as prey_g_se,
    min(mean_prey_g) / nullif(min(mean_contents_g), 0) as diet_share,
    sqrt(sum(power((prey_influence - mean_prey_g / nullif(mean_contents_g, 0) * contents_influence), 2)))
    / nullif(min(mean_contents_g), 0) as diet_share_se,
    coalesce(sqrt(sum(power(ration_influence, 2))), 1) as ration_cv
from {{ ref('int_diet_influences') }}
group by index_id, block, rule
