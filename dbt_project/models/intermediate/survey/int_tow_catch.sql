-- One row per index and tow that has a catch row, per standard tow and calibrated.
with sexes_combined as (
    select
        survey,
        tow_id,
        species,
        -- If one sex was not weighed or counted, the tow's total is unknown.
        case when count(weight_kg) = count(*) then sum(weight_kg) end as weight_kg,
        case when count(number) = count(*) then sum(number) end as number
    from {{ ref('stg_survey_catch') }}
    where species in (select indices.species from {{ ref('stg_indices') }} as indices)
    group by survey, tow_id, species
),

factors as (
    select
        index_id,
        year,
        vessel,
        {{ product('weight_multiplier') }} as weight_multiplier,
        {{ product('number_multiplier') }} as number_multiplier
    from {{ ref('int_calibration_matches') }}
    where length_cm is null
    group by index_id, year, vessel
)

select
    indices.index_id,
    tows.tow_id,
    tows.year,
    tows.stratum,
    caught.weight_kg * coalesce(factors.weight_multiplier, 1) / tows.effort as weight_kg,
    caught.number * coalesce(factors.number_multiplier, 1) / tows.effort as number
from sexes_combined as caught
inner join {{ ref('int_frame_tows') }} as tows on caught.survey = tows.survey and caught.tow_id = tows.tow_id
inner join {{ ref('stg_indices') }} as indices
    on tows.frame_id = indices.frame_id and caught.species = indices.species
left join factors
    on
        indices.index_id = factors.index_id
        and tows.year = factors.year
        and tows.vessel is not distinct from factors.vessel
