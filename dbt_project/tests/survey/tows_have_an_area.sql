{{ config(severity='warn') }}

with unmapped as (
    select
        {{ first_place('tows') }},
        survey,
        min(tows.stratum_label) as stratum_label,
        tows.stratum is null and tows.lat + tows.depth_m is null as is_unplaced,
        {{ counted('count(*)', 'tow') }} as tow_count
    from {{ ref('stg_survey_tows') }} as tows
    left join {{ ref('stg_survey_strata') }} as strata using (survey, stratum)
    where tows.valid and strata.area_nmi2 is null
    group by survey, stratum, is_unplaced
)

select {{ finding("stratum {stratum_label} of survey {survey} has no area, so no index uses its {tow_count}.") }}
from unmapped
where stratum_label is not null
union all
select {{ finding("the tow lies in no box of survey {survey}, so no index uses it ({tow_count}).") }}
from unmapped
where stratum_label is null and not is_unplaced
union all
select {{ finding("the tow has no stratum, and no latitude or depth to place it by, so no index of survey {survey}
    uses it ({tow_count}).") }}
from unmapped
where is_unplaced
