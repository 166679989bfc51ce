{{ config(severity='warn') }}

with unknown_years as (
    select
        parts.source_file,
        stock,
        index_name,
        {{ years_in_words('years.year') }} as years
    from {{ ref('int_part_years') }} as years
    inner join {{ source('raw', 'index_parts') }} as parts using (stock, index_name)
    where years.per_tow is null
    group by all
)

select {{ finding("index {index_name} has no value in {years}, where its fish have no age, no number or no positive
    weight. Weights from growth need the dates of the tows, time_of_year or growth.time.", row='null', stock='stock') }}
from unknown_years
