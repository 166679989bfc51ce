-- One row per stock and fish examined. Surveys age a set number of fish at each length, which over-represents
-- rare lengths; sample_weight undoes that where the index has a length composition.
with weighted as (
    select
        fish.*,
        lengths.number_per_tow / nullif(
            count(fish.age) over (partition by fish.index_id, fish.year, fish.length_class), 0
        ) * case when fish.age is not null then 1 end as fish_represented,
        coalesce(indices.min_length_cm, indices.below_length_cm) is null as covers_all_lengths,
        indices.stock,
        frames.survey,
        frames.season
    from {{ ref('int_index_specimens') }} as fish
    inner join {{ ref('stg_indices') }} as indices on fish.index_id = indices.index_id
    inner join {{ ref('stg_frames') }} as frames on indices.frame_id = frames.frame_id
    left join {{ ref('int_length_composition') }} as lengths
        on fish.index_id = lengths.index_id and fish.year = lengths.year and fish.length_class = lengths.length_cm
    where indices.in_biology
),

scaled as (
    select
        *,
        case when covers_all_lengths then fish_represented end
        / nullif(avg(fish_represented) over (partition by index_id, year), 0) as sample_weight
    from weighted
)

select
    scaled.stock,
    scaled.year,
    scaled.season,
    scaled.tow_id,
    scaled.source_file,
    scaled.source_row,
    coalesce(
        (dayofyear(tows.date) - 0.5) / 365.25,
        case scaled.season
            when 'winter' then 0.1 when 'spring' then 0.3 when 'fall' then 0.8
            when 'q1' then 0.125 when 'q2' then 0.375 when 'q3' then 0.625 when 'q4' then 0.875
            else 0.55
        end
    )::double as year_fraction,
    scaled.length_cm,
    scaled.weight_kg,
    scaled.age,
    scaled.sex,
    scaled.mature,
    coalesce(scaled.sample_weight, 1) as sample_weight
from scaled
inner join {{ ref('stg_survey_tows') }} as tows on scaled.survey = tows.survey and scaled.tow_id = tows.tow_id
-- A fish in several indices is taken once, from one that can weight it.
qualify row_number() over (
    partition by scaled.stock, scaled.source_file, scaled.source_row, scaled.fish_of_row
    order by scaled.sample_weight is null, scaled.index_id
) = 1
