{{ config(severity='warn') }}

with thin_years as (
    select
        stocks.source_file,
        stock,
        estimates.index_name,
        {{ years_in_words('estimates.year') }} as years
    from {{ ref('survey_index') }} as estimates
    inner join {{ ref('stg_stocks') }} as stocks using (stock)
    where estimates.single_tow_strata > 0
    group by all
)

select {{ finding("index {index_name} has single-tow strata in {years}. They add no variance, so those standard
    errors are too small.", row='null', stock='stock') }}
from thin_years
