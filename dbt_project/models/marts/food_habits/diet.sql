-- One row per stock, predator, size class, season and block of years.
select
    classes.stock,
    classes.predator,
    classes.size_class,
    classes.season,
    diet.block as first_year,
    diet.rule,
    diet.tows,
    diet.stomachs,
    diet.contents_g,
    diet.contents_g_se,
    diet.prey_g,
    diet.prey_g_se,
    diet.diet_share,
    diet.diet_share_se
from {{ ref('int_diet') }} as diet
inner join {{ ref('stg_predator_classes') }} as classes using (index_id)
