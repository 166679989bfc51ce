-- One row per stock, year, season and length class: the season's consumption, shared by the weight of the measured
-- prey. A season with too few takes those of all years, or else of all seasons.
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
        case when steps.step < 2 then measured.season end as season,
        case when steps.step < 1 then measured.year end as year,
        steps.step,
        measured.length_cm,
        sum(measured.fish) as fish
    from {{ ref('int_measured_prey') }} as measured
    cross join (values (0), (1), (2)) as steps (step)
    group by all
),

candidates as (
    select
        seasons.*,
        prey.step,
        prey.length_cm,
        prey.fish,
        prey.step = 2
        or sum(prey.fish) over (partition by seasons.stock, seasons.year, seasons.season, prey.step)
        >= settings.min_prey as is_enough
    from seasons
    inner join {{ source('raw', 'consumption_settings') }} as settings on seasons.stock = settings.stock
    inner join prey
        on
            seasons.stock = prey.stock and seasons.year = coalesce(prey.year, seasons.year)
            and seasons.season = coalesce(prey.season, seasons.season)
    where seasons.consumption_mt > 0
),

chosen as (
    select
        candidates.*,
        {{ length_class('candidates.length_cm', 'indices.length_bin_cm') }} as length_class,
        candidates.fish * exp(relations.log_a) * power(candidates.length_cm, relations.b) as weight_kg
    from candidates
    inner join {{ ref('stg_indices') }} as indices using (index_id)
    inner join {{ ref('int_index_length_weight') }} as relations using (index_id)
    where candidates.is_enough
    qualify
        candidates.step = min(candidates.step) over (partition by candidates.stock, candidates.year, candidates.season)
)

select
    stock,
    year,
    season,
    index_id,
    length_class as length_cm,
    step > 0 as is_borrowed,
    sum(fish)::bigint as fish_measured,
    consumption_mt * 1000 * sum(fish) / sum(sum(weight_kg)) over (partition by stock, year, season) as number,
    consumption_mt * sum(weight_kg) / sum(sum(weight_kg)) over (partition by stock, year, season) as consumption_mt
from chosen
group by stock, year, season, index_id, length_class, step, consumption_mt
