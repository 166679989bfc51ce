-- Where a survey's strata are boxes, a tow takes the one that it names, or else the one that it lies in.
with boxes as (
    select * from {{ source('raw', 'survey_strata') }}
    where {{ is_box() }}
),

placed as (
    select
        tows.survey,
        tows.tow_id,
        coalesce(
            min(boxes.stratum) filter (where {{ code('boxes.stratum') }} = {{ code('tows.stratum') }}),
            min(boxes.stratum) filter (
                where (boxes.lat_from is null or tows.lat >= boxes.lat_from)
                and (boxes.lat_below is null or tows.lat < boxes.lat_below)
                and (boxes.depth_from_m is null or tows.depth_m >= boxes.depth_from_m)
                and (boxes.depth_below_m is null or tows.depth_m < boxes.depth_below_m)
            )
        ) as box
    from {{ source('raw', 'survey_tows') }} as tows
    inner join boxes on lower(tows.survey) = lower(boxes.survey)
    group by tows.survey, tows.tow_id
),

stratified as (
    select
        tows.*,
        case when placed.tow_id is null then tows.stratum else placed.box end as stratum_label
    from {{ source('raw', 'survey_tows') }} as tows
    left join placed on tows.survey = placed.survey and tows.tow_id = placed.tow_id
)

select
    source_file,
    source_row,
    lower(survey) as survey,
    {{ id('tow_id') }} as tow_id,
    {{ sound('survey_tows', 'year') }} as year,
    {{ season('season') }} as season,
    {{ code('stratum_label') }} as stratum,
    stratum_label,
    {{ code_number('stratum_label') }} as stratum_number,
    {{ code('vessel') }} as vessel,
    {{ sound('survey_tows', 'date') }} as date,
    {{ sound('survey_tows', 'lat') }} as lat,
    {{ sound('survey_tows', 'lon') }} as lon,
    {{ sound('survey_tows', 'depth_m') }} as depth_m,
    {{ sound('survey_tows', 'bottom_temp_c') }} as bottom_temp_c,
    {{ sound('survey_tows', 'salinity') }} as salinity,
    {{ sound('survey_tows', 'effort') }} as effort,
    coalesce(valid, true) as valid
from stratified
