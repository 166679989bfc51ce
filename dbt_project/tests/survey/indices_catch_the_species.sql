-- A year of zeros may be real, or a wrong species code, or a catch file that lacks the year.
{{ config(severity='warn') }}

with empty_years as (
    select
        indices.source_file,
        stock,
        index_name,
        indices.species,
        {{ years_in_words('estimates.year') }} as years
    from {{ ref('survey_index') }} as estimates
    inner join {{ ref('stg_indices') }} as indices using (stock, index_name)
    where estimates.positive_tows = 0
    group by all
)

select {{ finding("no tow of index {index_name} caught species {species} in {years}. Check the species code, and
    that the catch files cover those years.", row='null', stock='stock') }}
from empty_years
