-- One row per index and fish examined in its tows.
select
    indices.index_id,
    fish.source_file,
    fish.source_row,
    fish.fish_of_row,
    fish.tow_id,
    {{ tow_unit('fish') }} as sampling_unit,
    tows.year,
    fish.length_cm,
    {{ length_class('fish.length_cm', 'indices.length_bin_cm') }} as length_class,
    nullif(fish.weight_kg, 0) as weight_kg,
    fish.age,
    fish.sex,
    fish.mature
from {{ ref('stg_specimens') }} as fish
inner join {{ ref('int_frame_tows') }} as tows on fish.survey = tows.survey and fish.tow_id = tows.tow_id
inner join {{ ref('stg_indices') }} as indices on tows.frame_id = indices.frame_id and fish.species = indices.species
where indices.in_biology or indices.length_bin_cm is not null
