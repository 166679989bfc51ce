-- One row per index, year, vessel and calibration row that applies to those tows.
with vessel_years as (
    select
        frame_id,
        year,
        vessel,
        count(*) as tows
    from {{ ref('int_frame_tows') }}
    group by frame_id, year, vessel
)

select
    indices.index_id,
    vessel_years.year,
    vessel_years.vessel,
    vessel_years.tows,
    calibrations.source_file,
    calibrations.source_row,
    calibrations.vessel is not null as names_vessel,
    calibrations.length_cm,
    calibrations.weight_multiplier,
    calibrations.number_multiplier,
    calibrations.note
from {{ ref('stg_indices') }} as indices
inner join {{ ref('stg_frames') }} as frames on indices.frame_id = frames.frame_id
inner join {{ ref('stg_calibrations') }} as calibrations
    on frames.survey = calibrations.survey and indices.species = calibrations.species
inner join vessel_years on indices.frame_id = vessel_years.frame_id
where
    (calibrations.season is null or calibrations.season = frames.season)
    and (calibrations.vessel is null or calibrations.vessel = vessel_years.vessel)
    and vessel_years.year between coalesce(calibrations.first_year, 0) and coalesce(calibrations.last_year, 9999)
