-- One row per frame and year: the stratified mean over the tows that have a temperature.
with strata as (
    select
        members.frame_id,
        members.year,
        members.stratum,
        count(*) as tows,
        avg(tows.bottom_temp_c) as mean_c,
        var_samp(tows.bottom_temp_c) / count(*) as mean_variance
    from {{ ref('int_frame_tows') }} as members
    inner join {{ ref('stg_survey_tows') }} as tows on members.survey = tows.survey and members.tow_id = tows.tow_id
    where tows.bottom_temp_c is not null
    group by members.frame_id, members.year, members.stratum
)

select
    frame_id,
    strata.year,
    sum(strata.tows)::bigint as tows,
    sum(areas.area_nmi2) filter (where areas.equal_weights is not true) as area_nmi2,
    sum(areas.area_nmi2 * strata.mean_c) / sum(areas.area_nmi2) as bottom_temp_c,
    sqrt(sum(power(areas.area_nmi2, 2) * strata.mean_variance)) / sum(areas.area_nmi2) as bottom_temp_c_se
from strata
inner join {{ ref('int_frame_strata') }} as areas using (frame_id, stratum)
group by frame_id, strata.year
