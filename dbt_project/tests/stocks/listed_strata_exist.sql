with matched as (
    select distinct
        entries.frame_id,
        entries.entry
    from {{ ref('stg_frame_strata') }} as entries
    inner join {{ ref('stg_frames') }} as frames on entries.frame_id = frames.frame_id
    inner join {{ ref('stg_survey_strata') }} as strata on frames.survey = strata.survey
    where {{ entry_names_stratum('entries', 'strata') }}
),

unmatched as (
    select
        indices.source_file,
        indices.setting,
        frames.survey,
        {{ listed('entries.entry') }} as entry_list
    from {{ ref('stg_frame_strata') }} as entries
    inner join {{ ref('stg_frames') }} as frames on entries.frame_id = frames.frame_id
    inner join {{ ref('stg_indices') }} as indices on entries.frame_id = indices.frame_id
    left join matched on entries.frame_id = matched.frame_id and entries.entry = matched.entry
    where matched.entry is null
    group by all
)

select {{ finding("{setting}.strata: survey {survey} has no area for {entry_list}. Add the strata to
    survey_strata, or remove them here.", row='null') }}
from unmatched
