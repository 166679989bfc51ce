-- One row per frame and stratum. A stratum that two entries name is still taken once.
with entries as (
    select * from {{ ref('stg_frame_strata') }}
),

ever_sampled as (
    select distinct
        survey,
        season,
        stratum
    from {{ ref('stg_survey_tows') }}
    where valid
)

select distinct
    frames.frame_id,
    strata.stratum,
    strata.stratum_label,
    strata.area_nmi2,
    strata.equal_weights,
    strata.first_year,
    strata.last_year
from {{ ref('stg_frames') }} as frames
inner join {{ ref('stg_survey_strata') }} as strata on frames.survey = strata.survey
left join entries on frames.frame_id = entries.frame_id
left join ever_sampled
    on
        frames.survey = ever_sampled.survey and frames.season = ever_sampled.season
        and strata.stratum = ever_sampled.stratum
where
    (entries.entry is null or {{ entry_names_stratum('entries', 'strata') }})
    -- An agency's list holds other surveys' strata too, and a range passes over them. One that is named stays.
    and (
        ever_sampled.stratum is not null or entries.code is not null
        or (entries.entry is null and strata.equal_weights is not true)
    )
