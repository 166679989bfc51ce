-- A constant factor and a curve at length are usually two versions of one calibration.
{{ config(severity='warn') }}

with doubled as (
    select
        *,
        count(length_cm) over (partition by index_id, year, vessel) as factors_at_length
    from {{ ref('int_calibration_matches') }}
    where names_vessel
),

constants as (
    select distinct
        doubled.source_file,
        doubled.source_row,
        doubled.vessel,
        indices.stock
    from doubled
    inner join {{ ref('stg_indices') }} as indices using (index_id)
    where doubled.length_cm is null and doubled.factors_at_length > 0
)

select {{ finding("vessel {vessel} has both this factor and factors at length, and they multiply. If they are two
    versions of one calibration, remove one.", stock='stock') }}
from constants
