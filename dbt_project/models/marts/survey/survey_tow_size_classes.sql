-- One row per stock, index, measured tow and size class that it caught.
select
    indices.stock,
    indices.index_name,
    tow_id,
    classes.size_class,
    sum(lengths.number * catches.winsorizing_factor) as number
from {{ ref('int_tow_lengths') }} as lengths
inner join {{ ref('int_tow_catch') }} as catches using (index_id, tow_id)
inner join {{ ref('stg_indices') }} as indices using (index_id)
inner join {{ source('raw', 'habitat_classes') }} as classes using (index_id)
where lengths.in_range and {{ in_size_class('lengths.length_cm', 'classes') }}
group by all
