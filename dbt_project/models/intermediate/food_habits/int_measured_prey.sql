-- One row per stock, season, year, tow and length of its fish in the stomachs of its predators.
select
    frames.stock,
    {{ season('frames.season') }} as season,
    frames.key_index_id,
    tows.year,
    {{ tow_unit('tows') }} as sampling_unit,
    stomachs.prey_length_cm as length_cm,
    count(*) as fish
from {{ source('raw', 'consumption_seasons') }} as frames
inner join {{ ref('int_frame_tows') }} as tows on frames.frame_id = tows.frame_id
inner join {{ ref('stg_stomachs') }} as stomachs on tows.survey = stomachs.survey and tows.tow_id = stomachs.tow_id
inner join {{ ref('stg_species_codes') }} as codes
    on frames.stock = codes.stock and stomachs.prey = codes.species and codes.source = 'stomachs'
where
    stomachs.prey_length_cm > 0
    and exists (
        select 1 from {{ ref('consumption_by_season') }} as eaten
        where eaten.stock = frames.stock and eaten.predator = stomachs.predator
    )
group by all
