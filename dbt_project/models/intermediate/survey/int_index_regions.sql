-- One row per index, stratum and region that lists it.
with entries as (
    select
        index_id,
        region,
        {{ code('code') }} as code,
        first_code,
        last_code
    from {{ source('raw', 'regions') }}
)

select distinct
    entries.index_id,
    strata.stratum,
    entries.region
from entries
inner join {{ ref('stg_indices') }} as indices on entries.index_id = indices.index_id
inner join {{ ref('stg_frames') }} as frames on indices.frame_id = frames.frame_id
inner join {{ ref('stg_survey_strata') }} as strata on frames.survey = strata.survey
where {{ entry_names_stratum('entries', 'strata') }}
