-- A stratum that an index asks for must have an area, or its tows would be lost in the join.
with unmapped_tows as (
    select tows.*
    from {{ ref('stg_survey_tows') }} as tows
    left join {{ ref('stg_survey_strata') }} as strata using (survey, stratum)
    where tows.valid and strata.area_nmi2 is null
),

wanted as (
    select
        {{ first_place('tows') }},
        min(tows.stratum_label) as stratum_label,
        indices.setting,
        indices.source_file as stock_file
    from unmapped_tows as tows
    inner join {{ ref('stg_frames') }} as frames on tows.survey = frames.survey and tows.season = frames.season
    inner join {{ ref('stg_frame_strata') }} as entries on frames.frame_id = entries.frame_id
    inner join {{ ref('stg_indices') }} as indices on frames.frame_id = indices.frame_id
    where
        tows.year between frames.first_year and frames.last_year
        and {{ entry_names_stratum('entries', 'tows') }}
    group by tows.stratum, indices.setting, indices.source_file
),

unstratified as (
    select
        {{ first_place('tows') }},
        tows.survey,
        {{ counted('count(distinct tows.tow_id)', 'tow') }} as tow_count
    from unmapped_tows as tows
    inner join {{ ref('stg_frames') }} as frames on tows.survey = frames.survey and tows.season = frames.season
    where
        tows.stratum is null and tows.year between frames.first_year and frames.last_year
        and tows.survey not in (
            select boxes.survey from {{ ref('stg_survey_strata') }} as boxes
            where boxes.is_box
        )
    group by tows.survey
)

select {{ finding("stratum {stratum_label} has no area. Add it to survey_strata, or remove it from
    {setting}.strata in {stock_file}.") }}
from wanted
union all
select {{ finding("the tow has no stratum ({tow_count}). Give it one, or add boxes of latitude and depth for survey
    {survey} to survey_strata.") }}
from unstratified
