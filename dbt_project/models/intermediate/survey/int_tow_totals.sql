-- One row per index and tow that has a catch row: what was recorded, and the factors that apply to all of it.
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
        {{ product('case when length_cm is null then weight_multiplier end') }} as weight_multiplier,
        {{ product('case when length_cm is null then number_multiplier end') }} as number_multiplier,
        count(length_cm) > 0 as calibrated_at_length
    from {{ ref('int_calibration_matches') }}
    group by index_id, year, vessel
)

select
    indices.index_id,
    tows.tow_id,
    tows.year,
    tows.stratum,
    tows.vessel,
    caught.weight_kg as recorded_kg,
    caught.number as recorded_number,
    coalesce(factors.weight_multiplier, 1) / tows.effort as weight_factor,
    coalesce(factors.number_multiplier, 1) / tows.effort as number_factor,
    coalesce(factors.calibrated_at_length, false) as calibrated_at_length
from sexes_combined as caught
inner join {{ ref('int_frame_tows') }} as tows on caught.survey = tows.survey and caught.tow_id = tows.tow_id
inner join {{ ref('stg_indices') }} as indices
    on tows.frame_id = indices.frame_id and caught.species = indices.species
left join factors
    on
        indices.index_id = factors.index_id
        and tows.year = factors.year
        and tows.vessel is not distinct from factors.vessel
