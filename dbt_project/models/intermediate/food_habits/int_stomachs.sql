-- One row per stock with consumption settings and stomach in its strata and seasons.
-- A stomach that was blown, or has a prey with no weight, has unknown contents.
select
    {{ first_place('stomachs') }},
    frames.stock,
    frames.frame_id,
    tows.year,
    stomachs.survey,
    stomachs.tow_id,
    stomachs.predator,
    stomachs.stomach_id,
    max(stomachs.predator_length_cm) as predator_length_cm,
    {{ whole_sum("case when stomachs.prey is distinct from 'BLOWN' then coalesce(
        stomachs.prey_weight_g, case when stomachs.prey is null then 0 end) end") }} as contents_g,
    sum(case when codes.species is null then 0 else stomachs.prey_weight_g end) as prey_g
from {{ source('raw', 'consumption_seasons') }} as frames
inner join {{ ref('int_frame_tows') }} as tows on frames.frame_id = tows.frame_id
inner join {{ ref('stg_stomachs') }} as stomachs on tows.survey = stomachs.survey and tows.tow_id = stomachs.tow_id
left join {{ ref('stg_species_codes') }} as codes
    on frames.stock = codes.stock and stomachs.prey = codes.species and codes.source = 'stomachs'
group by all
