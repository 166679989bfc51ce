-- Stomachs come from more tows than a survey file may list, so these do not stop the run.
{{ config(severity='warn') }}

with orphans as (
    select
        {{ first_place() }},
        {{ counted('count(distinct tow_id)', 'tow') }} as tow_count
    from {{ ref('stg_stomachs') }} as stomachs
    where
        not exists (
            select 1 from {{ ref('stg_survey_tows') }} as tows
            where tows.survey = stomachs.survey and tows.tow_id = stomachs.tow_id
        )
    group by source_file
)

select {{ finding("the stomachs of {tow_count} that survey_tows does not have are left out.") }}
from orphans
