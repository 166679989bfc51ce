-- One row per stock with a length split, survey tow and length group: its part in the stratified totals.
-- Both species come from the same tow, so neither is calibrated.
select
    splits.stock,
    halves.half,
    tows.frame_id,
    tows.year,
    tows.stratum,
    {{ tow_unit('tows') }} as sampling_unit,
    {{ length_group('lengths.length_cm', 'splits') }} as group_cm,
    sum(case when lengths.species = indices.species then lengths.number else 0 end)
    * min(design.area_nmi2 / design.tows / tows.effort) as own,
    sum(lengths.number) * min(design.area_nmi2 / design.tows / tows.effort) as mixed
from {{ source('raw', 'length_splits') }} as splits
inner join {{ source('raw', 'half_years') }} as halves on splits.stock = halves.stock
inner join {{ ref('stg_indices') }} as indices on halves.index_id = indices.index_id
inner join {{ ref('int_frame_tows') }} as tows on indices.frame_id = tows.frame_id
inner join {{ ref('int_frame_design') }} as design
    on tows.frame_id = design.frame_id and tows.year = design.year and tows.stratum = design.stratum
inner join {{ ref('int_raised_lengths') }} as lengths on tows.survey = lengths.survey and tows.tow_id = lengths.tow_id
where lengths.species in (indices.species, {{ code('splits.other_species') }})
group by all
