-- One row per stock, index and calibration row that changed it.
select
    indices.stock,
    indices.index_name,
    matches.source_file,
    matches.source_row,
    min(case when matches.names_vessel then matches.vessel end) as vessel,
    min(matches.year) as first_year,
    max(matches.year) as last_year,
    sum(matches.tows)::bigint as tows,
    matches.length_cm,
    matches.weight_multiplier,
    matches.number_multiplier,
    matches.note
from {{ ref('int_calibration_matches') }} as matches
inner join {{ ref('stg_indices') }} as indices on matches.index_id = indices.index_id
where indices.of_predator is not true
group by all
