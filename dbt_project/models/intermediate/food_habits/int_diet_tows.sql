-- One row per predator class, season and tow with stomachs: grams per stomach, empty ones included.
select
    classes.index_id,
    classes.stock,
    classes.predator,
    classes.size_class,
    stomachs.year,
    {{ tow_unit('stomachs') }} as sampling_unit,
    count(*) as stomachs,
    avg(stomachs.contents_g) as contents_g,
    avg(stomachs.prey_g) as prey_g,
    coalesce(nullif(min(catches.number), 0), count(*)) as predators,
    coalesce(min(catches.number), 0) > 0 as is_counted
from {{ ref('stg_predator_classes') }} as classes
inner join {{ ref('stg_indices') }} as indices on classes.index_id = indices.index_id
inner join {{ ref('int_stomachs') }} as stomachs
    on classes.stock = stomachs.stock and indices.frame_id = stomachs.frame_id and classes.predator = stomachs.predator
left join {{ ref('int_tow_catch') }} as catches
    on classes.index_id = catches.index_id and stomachs.tow_id = catches.tow_id
where
    stomachs.contents_g is not null
    and (classes.size_class = 'all sizes' or {{ in_size_class('stomachs.predator_length_cm', 'classes') }})
group by
    classes.index_id, classes.stock, classes.predator, classes.size_class, stomachs.year, stomachs.survey,
    stomachs.tow_id
