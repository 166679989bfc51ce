-- One row per stock, index and year: the stratified mean over the tows that have a temperature.
select
    indices.stock,
    indices.index_name,
    annual.year,
    annual.tows,
    annual.area_nmi2,
    annual.bottom_temp_c,
    annual.bottom_temp_c_se,
    annual.bottom_temp_c - avg(annual.bottom_temp_c) over (partition by indices.index_id) as anomaly_c
from {{ ref('int_frame_temperature') }} as annual
inner join {{ ref('stg_indices') }} as indices on annual.frame_id = indices.frame_id
where indices.of_predator is not true
