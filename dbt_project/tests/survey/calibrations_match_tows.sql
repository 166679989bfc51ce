-- A misspelt survey, vessel or season would leave an index uncalibrated.
{{ config(severity='warn') }}

with surveyed as (
    select distinct
        survey,
        season,
        vessel,
        year
    from {{ ref('stg_survey_tows') }}
),

unmatched as (
    select
        {{ first_place('calibrations') }},
        calibrations.species,
        indices.stock
    from {{ ref('stg_calibrations') }} as calibrations
    inner join {{ ref('stg_indices') }} as indices on calibrations.species = indices.species
    where
        not exists (
            select 1 from surveyed
            where
                surveyed.survey = calibrations.survey
                and surveyed.season = coalesce(calibrations.season, surveyed.season)
                and (calibrations.vessel is null or calibrations.vessel = surveyed.vessel)
                and surveyed.year >= coalesce(calibrations.first_year, 0)
                and surveyed.year <= coalesce(calibrations.last_year, 9999)
        )
    group by
        calibrations.survey, calibrations.species, calibrations.season, calibrations.vessel,
        calibrations.first_year, calibrations.last_year, indices.stock
)

select {{ finding("this factor for species {species} matches no tow. Check its survey, season, vessel and
    years.", stock='stock') }}
from unmatched
