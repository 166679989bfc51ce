with doubled as (
    select
        max(source_file) as source_file,
        max_by(source_row, source_file) as source_row,
        min(source_file) as first_file,
        stomach_id,
        tow_id
    from {{ ref('stg_stomachs') }}
    group by survey, tow_id, predator, stomach_id, prey, prey_weight_g, prey_length_cm
    having min(source_file) <> max(source_file)
)

select {{ finding("this prey of stomach {stomach_id} in tow {tow_id} is also in {first_file}. Remove the overlap.") }}
from doubled
