-- One row per stock, year, season, tow and length class: the season's consumption, shared by the weight of the
-- measured prey. A season with too few takes those of all years, or else of all seasons.
-- Where all the measured prey come from one tow, the fish stands in for the tow, as in a multinomial sample.
with seasons as (
    select
        eaten.stock,
        eaten.year,
        eaten.season,
        frames.key_index_id as index_id,
        {{ whole_sum('eaten.consumption_mt') }} as consumption_mt
    from {{ ref('consumption_by_season') }} as eaten
    inner join {{ source('raw', 'consumption_seasons') }} as frames
        on eaten.stock = frames.stock and eaten.season = {{ season('frames.season') }}
    where frames.key_index_id is not null
    group by all
),

-- Step 0 is the season itself, step 1 has all its years, and step 2 all seasons.
prey as (
    select
        measured.stock,
        steps.step,
        case when steps.step < 2 then measured.season else '' end as season_key,
        case when steps.step < 1 then measured.year else 0 end as year_key,
        measured.sampling_unit,
        measured.length_cm,
        measured.fish
    from {{ ref('int_measured_prey') }} as measured
    cross join (values (0), (1), (2)) as steps (step)
),

pools as (
    select
        stock,
        step,
        season_key,
        year_key,
        sum(fish) as fish,
        count(distinct sampling_unit) as tows
    from prey
    group by all
),

chosen as (
    select
        seasons.*,
        pools.step,
        pools.season_key,
        pools.year_key,
        pools.tows
    from seasons
    inner join {{ source('raw', 'consumption_settings') }} as settings on seasons.stock = settings.stock
    inner join pools
        on
            seasons.stock = pools.stock and pools.year_key in (seasons.year, 0)
            and pools.season_key in (seasons.season, '')
    where seasons.consumption_mt > 0 and (pools.step = 2 or pools.fish >= settings.min_prey)
    qualify pools.step = min(pools.step) over (partition by seasons.stock, seasons.year, seasons.season)
),

weighed as (
    select
        chosen.*,
        prey.sampling_unit,
        prey.fish,
        {{ length_class('prey.length_cm', 'indices.length_bin_cm') }} as length_class,
        prey.fish * exp(relations.log_a) * power(prey.length_cm, relations.b) as weight_kg
    from chosen
    inner join prey using (stock, step, season_key, year_key)
    inner join {{ ref('stg_indices') }} as indices on chosen.index_id = indices.index_id
    inner join {{ ref('int_index_length_weight') }} as relations on chosen.index_id = relations.index_id
)

select
    stock,
    year,
    season,
    index_id,
    sampling_unit,
    length_class as length_cm,
    step > 0 as is_borrowed,
    tows,
    case when tows > 1 then sampling_unit else sampling_unit || ', prey of ' || length_class::string end as prey_unit,
    case when tows > 1 then {{ small_sample_factor('tows') }} else 1 / sqrt(sum(fish)) end as factor,
    sum(fish)::bigint as fish_measured,
    consumption_mt * 1000 * sum(fish) / sum(sum(weight_kg)) over (partition by stock, year, season) as number,
    consumption_mt * sum(weight_kg) / sum(sum(weight_kg)) over (partition by stock, year, season) as consumption_mt
from weighed
group by stock, year, season, index_id, sampling_unit, length_class, step, tows, consumption_mt
