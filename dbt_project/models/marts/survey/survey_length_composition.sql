-- One row per stock, index, year and length class.
select
    indices.stock,
    indices.index_name,
    lengths.year,
    lengths.length_cm,
    lengths.number_per_tow,
    lengths.kg_per_tow,
    lengths.number_per_tow * coverage.area_nmi2 / indices.swept_area_nmi2 as abundance
from {{ ref('int_length_composition') }} as lengths
inner join {{ ref('stg_indices') }} as indices on lengths.index_id = indices.index_id
inner join {{ ref('int_frame_coverage') }} as coverage
    on indices.frame_id = coverage.frame_id and lengths.year = coverage.year
