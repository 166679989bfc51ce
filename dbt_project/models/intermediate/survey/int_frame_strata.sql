-- One row per frame and stratum. A stratum that two entries name is still taken once.
with entries as (
    select * from {{ ref('stg_frame_strata') }}
)

select distinct
    frames.frame_id,
    strata.stratum,
    strata.stratum_label,
    strata.area_nmi2
from {{ ref('stg_frames') }} as frames
inner join {{ ref('stg_survey_strata') }} as strata on frames.survey = strata.survey
left join entries on frames.frame_id = entries.frame_id
where entries.entry is null or {{ entry_names_stratum('entries', 'strata') }}
