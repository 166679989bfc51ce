{{ config(severity='warn') }}

with unmapped as (
    select
        {{ first_place('tows') }},
        survey,
        min(tows.stratum_label) as stratum_label,
        {{ counted('count(*)', 'tow') }} as tow_count
    from {{ ref('stg_survey_tows') }} as tows
    left join {{ ref('stg_survey_strata') }} as strata using (survey, stratum)
    where tows.valid and strata.area_nmi2 is null
    group by survey, stratum
)

select {{ finding("stratum {stratum_label} of survey {survey} has no area, so no index uses its {tow_count}.") }}
from unmapped
