-- One vessel sets the index's units. Others need a factor that names them, or a period of their own.
{{ config(severity='warn') }}

with vessel_years as (
    select distinct
        indices.index_id,
        tows.year,
        coalesce(tows.vessel, '(not given)') as vessel
    from {{ ref('int_frame_tows') }} as tows
    inner join {{ ref('stg_indices') }} as indices using (frame_id)
    where indices.calibrate
),

treatments as (
    select
        index_id,
        year,
        coalesce(vessel, '(not given)') as vessel,
        bool_or(names_vessel) as names_vessel,
        {{ listed('source_file || source_row::string') }} as calibration_rows
    from {{ ref('int_calibration_matches') }}
    group by all
),

unnamed as (
    select distinct
        index_id,
        vessel,
        treatments.calibration_rows
    from vessel_years
    left join treatments using (index_id, year, vessel)
    where not coalesce(treatments.names_vessel, false)
),

treated_alike as (
    select
        index_id,
        vessel,
        count(*) over (partition by index_id, calibration_rows) as vessel_count
    from unnamed
),

uncalibrated as (
    select
        indices.source_file,
        indices.stock,
        indices.index_name,
        indices.species,
        {{ listed('treated_alike.vessel') }} as vessels
    from treated_alike
    inner join {{ ref('stg_indices') }} as indices using (index_id)
    where treated_alike.vessel_count > 1
    group by all
)

select {{ finding("index {index_name} joins vessels {vessels} with no calibration between them. Add a factor for
    species {species} to calibrations; a multiplier of 1 says that a vessel needs none.",
    row='null', stock='stock') }}
from uncalibrated
