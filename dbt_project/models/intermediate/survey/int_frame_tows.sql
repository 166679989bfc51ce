-- One row per frame and valid tow.
select
    frames.frame_id,
    tows.survey,
    tows.tow_id,
    tows.year,
    tows.stratum,
    tows.vessel,
    coalesce(tows.effort, 1) as effort,
    year(tows.date) - tows.year
    + (dayofyear(tows.date) - 0.5::double) / dayofyear(make_date(year(tows.date), 12, 31)) as time_of_year
from {{ ref('stg_frames') }} as frames
inner join {{ ref('int_frame_strata') }} as strata on frames.frame_id = strata.frame_id
inner join {{ ref('stg_survey_tows') }} as tows
    on frames.survey = tows.survey and frames.season = tows.season and strata.stratum = tows.stratum
where tows.valid and tows.year between frames.first_year and frames.last_year
