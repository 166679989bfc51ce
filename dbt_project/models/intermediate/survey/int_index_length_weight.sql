-- One row per index that has a length-weight relation: its season's own, or else the one for all seasons.
select
    indices.index_id,
    relations.log_a,
    relations.b
from {{ ref('stg_indices') }} as indices
inner join {{ ref('stg_frames') }} as frames on indices.frame_id = frames.frame_id
inner join {{ ref('stg_length_weight') }} as relations
    on frames.survey = relations.survey and indices.species = relations.species
where frames.season = coalesce(relations.season, frames.season)
qualify row_number() over (partition by indices.index_id order by relations.season nulls last) = 1
