{{ config(severity='warn') }}

with unaged as (
    select
        stocks.source_file,
        stock,
        coverage.index_name,
        {{ years_in_words('coverage.year') }} as years
    from {{ ref('age_key_coverage') }} as coverage
    inner join {{ ref('stg_stocks') }} as stocks using (stock)
    where coverage.unknown_share > 0
    group by all
)

select {{ finding("index {index_name} has no ages or no lengths in {years}, so those fish are of unknown age. To use
    other years' ages, set borrow or unaged_years.", row='null', stock='stock') }}
from unaged
