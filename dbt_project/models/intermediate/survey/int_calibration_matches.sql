-- One row per index, year, vessel and calibration row that applies to those tows.
-- A factor at length serves the lengths nearer to it than to the next factor with the same conditions.
with calibrations as (
    select
        *,
        (length_cm + lag(length_cm) over by_length) / 2 as from_length_cm,
        (length_cm + lead(length_cm) over by_length) / 2 as to_length_cm
    from {{ ref('stg_calibrations') }}
    window by_length as (
        partition by survey, species, season, vessel, first_year, last_year, length_cm is null order by length_cm
    )
),

vessel_years as (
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
    calibrations.from_length_cm,
    calibrations.to_length_cm,
    calibrations.weight_multiplier,
    calibrations.number_multiplier,
    calibrations.note
from {{ ref('stg_indices') }} as indices
inner join {{ ref('stg_frames') }} as frames on indices.frame_id = frames.frame_id
inner join calibrations
    on frames.survey = calibrations.survey and indices.species = calibrations.species
inner join vessel_years on indices.frame_id = vessel_years.frame_id
where
    indices.calibrate
    and (calibrations.season is null or calibrations.season = frames.season)
    and (calibrations.vessel is null or calibrations.vessel = vessel_years.vessel)
    and vessel_years.year between coalesce(calibrations.first_year, 0) and coalesce(calibrations.last_year, 9999)
