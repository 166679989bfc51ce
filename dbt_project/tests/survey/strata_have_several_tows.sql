{{ config(severity='warn') }}

with thin_years as (
    select
        indices.source_file,
        stock,
        index_name,
        {{ years_in_words('estimates.year') }} as years
    from {{ ref('survey_index') }} as estimates
    inner join {{ ref('stg_indices') }} as indices using (stock, index_name)
    where estimates.single_tow_strata > 0 and indices.single_tow_rule = 'no_variance'
    group by all
)

select {{ finding("index {index_name} has single-tow strata in {years}. They add no variance, so those standard
    errors are too small.", row='null', stock='stock') }}
from thin_years
