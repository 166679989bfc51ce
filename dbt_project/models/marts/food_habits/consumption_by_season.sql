-- One row per stock, year, predator, size class and season, by the evacuation rate model (Eggers 1977; Elliott and
-- Persson 1978). A year with no temperatures takes the season's mean.
with surveyed as (
    select
        classes.*,
        years.year,
        years.block,
        settings.season_days,
        coverage.area_sampled_fraction,
        temperatures.bottom_temp_c is null and means.year is not null as temperature_filled,
        coalesce(temperatures.bottom_temp_c, avg(temperatures.bottom_temp_c) over (partition by classes.index_id))
            as bottom_temp_c,
        means.number_per_tow * coverage.area_nmi2 / indices.swept_area_nmi2 / classes.catchability as swept,
        means.number_per_tow_se / nullif(means.number_per_tow, 0) as swept_cv,
        case
            when count(*) over sizes = 1 then 1
            else means.number_per_tow / nullif(sum(means.number_per_tow) over sizes, 0)
        end as size_share
    from {{ ref('stg_predator_classes') }} as classes
    inner join {{ source('raw', 'consumption_settings') }} as settings on classes.stock = settings.stock
    inner join {{ ref('stg_indices') }} as indices on classes.index_id = indices.index_id
    inner join {{ ref('int_diet_years') }} as years on classes.stock = years.stock
    left join {{ ref('int_stratified_means') }} as means
        on classes.index_id = means.index_id and years.year = means.year
    left join {{ ref('int_frame_coverage') }} as coverage
        on indices.frame_id = coverage.frame_id and years.year = coverage.year
    left join {{ ref('int_frame_temperature') }} as temperatures
        on indices.frame_id = temperatures.frame_id and years.year = temperatures.year
    left join {{ ref('predator_screening') }} as screening
        on classes.stock = screening.stock and classes.predator = screening.predator
    where not settings.consistent_only or screening.is_consistent
    window sizes as (partition by classes.stock, classes.predator, classes.season, years.year)
),

rations as (
    select
        surveyed.*,
        diet.rule as diet_rule,
        diet.ration_cv,
        case when surveyed.is_supplied then supplied.abundance * surveyed.size_share else surveyed.swept end
            as abundance,
        case when surveyed.is_supplied then supplied.cv else surveyed.swept_cv end as abundance_cv,
        case
            when diet.prey_g = 0 then 0
            else
                24 * surveyed.alpha * exp(surveyed.beta * surveyed.bottom_temp_c)
                * power(diet.contents_g, surveyed.gamma) * diet.diet_share * surveyed.season_days
        end as g_per_predator
    from surveyed
    left join {{ ref('int_diet') }} as diet on surveyed.index_id = diet.index_id and surveyed.block = diet.block
    left join {{ ref('stg_predator_abundance') }} as supplied
        on surveyed.stock = supplied.stock and surveyed.predator = supplied.predator and surveyed.year = supplied.year
)

select
    stock,
    year,
    predator,
    size_class,
    season,
    case when abundance = 0 then 0 else abundance * g_per_predator / 1e6 end as consumption_mt,
    g_per_predator,
    ration_cv,
    abundance,
    abundance_cv,
    is_supplied,
    area_sampled_fraction,
    bottom_temp_c,
    temperature_filled,
    diet_rule
from rations
