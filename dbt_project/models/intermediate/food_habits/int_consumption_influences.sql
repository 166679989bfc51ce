-- One row per stock, year, predator, season and sampling unit: its influence on the weight eaten. A tow acts through
-- the diets that it serves and through the number of predators, of every size, that it caught.
with eaten as (
    select
        eaten.*,
        classes.index_id,
        years.block,
        means.number_per_tow,
        means.number_area
    from {{ ref('consumption_by_season') }} as eaten
    inner join {{ ref('stg_predator_classes') }} as classes
        on
            eaten.stock = classes.stock and eaten.predator = classes.predator
            and eaten.size_class = classes.size_class and eaten.season = classes.season
    inner join {{ ref('int_diet_years') }} as years on eaten.stock = years.stock and eaten.year = years.year
    left join {{ ref('int_stratified_means') }} as means
        on classes.index_id = means.index_id and eaten.year = means.year
),

-- The weight eaten for each further predator per tow. Where abundance is supplied, that only shifts it among sizes.
slopes as (
    select
        *,
        consumption_mt / nullif(number_per_tow, 0) - case
            when is_supplied then sum(consumption_mt) over sizes / nullif(sum(number_per_tow) over sizes, 0) else 0
        end as mt_per_predator
    from eaten
    window sizes as (partition by stock, year, predator, season)
),

counts as (
    select
        slopes.*,
        tows.stratum,
        {{ tow_unit('tows') }} as sampling_unit,
        coalesce(catches.number, 0) + coalesce(lent.number_shift, 0) as number,
        strata.area_nmi2 / slopes.number_area / strata.number_tows * {{ small_sample_factor('strata.number_tows') }}
            as weight
    from slopes
    inner join {{ ref('stg_indices') }} as indices on slopes.index_id = indices.index_id
    inner join {{ ref('int_stratum_means') }} as strata
        on slopes.index_id = strata.index_id and slopes.year = strata.year
    inner join {{ ref('int_frame_tows') }} as tows
        on indices.frame_id = tows.frame_id and strata.year = tows.year and strata.stratum = tows.stratum
    left join {{ ref('int_tow_catch') }} as catches
        on slopes.index_id = catches.index_id and tows.tow_id = catches.tow_id
    left join {{ ref('int_lent_lengths') }} as lent on slopes.index_id = lent.index_id and tows.tow_id = lent.tow_id
    where catches.tow_id is null or catches.number is not null
),

parts as (
    select
        eaten.stock,
        eaten.year,
        eaten.predator,
        eaten.season,
        diets.sampling_unit,
        eaten.consumption_mt * diets.ration_influence as influence_mt
    from eaten
    inner join {{ ref('int_diet_influences') }} as diets using (index_id, block)
    union all
    select
        stock,
        year,
        predator,
        season,
        sampling_unit,
        mt_per_predator * (number - avg(number) over (partition by index_id, year, stratum)) * weight as influence_mt
    from counts
    union all
    select
        stock,
        year,
        predator,
        season,
        'abundance of ' || predator as sampling_unit,
        consumption_mt * abundance_cv as influence_mt
    from eaten
    where is_supplied
)

select
    stock,
    year,
    predator,
    season,
    sampling_unit,
    sum(influence_mt) as influence_mt
from parts
group by all
