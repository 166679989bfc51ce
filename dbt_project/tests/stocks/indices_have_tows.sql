with surveyed as (
    select coalesce({{ listed("survey || ' ' || season") }}, 'none') as surveys
    from {{ ref('stg_survey_tows') }}
),

empty_indices as (
    select distinct
        indices.source_file,
        indices.setting,
        frames.survey,
        frames.season,
        surveyed.surveys
    from {{ ref('stg_indices') }} as indices
    inner join {{ ref('stg_frames') }} as frames on indices.frame_id = frames.frame_id
    cross join surveyed
    where indices.frame_id not in (select tows.frame_id from {{ ref('int_frame_tows') }} as tows)
)

select {{ finding("{setting}: no valid {season} tow of survey {survey} lies in its strata and years.
    Surveys in data/: {surveys}.", row='null') }}
from empty_indices
