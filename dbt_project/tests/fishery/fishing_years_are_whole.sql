{{ config(severity='warn') }}

with undated as (
    {{ undated_records() }}
),

partly_covered as (
    select
        stocks.source_file,
        stocks.stock,
        {{ years_in_words('partial_years.year') }} as years
    from {{ ref('int_partial_years') }} as partial_years
    inner join {{ ref('stg_stocks') }} as stocks on partial_years.stock = stocks.stock
    group by stocks.source_file, stocks.stock
)

select {{ finding("records with no month count in the fishing year of {stock} that holds month {undated_month} of
    their calendar year ({row_count}).", stock='stock') }}
from undated
where undated_month is not null
union all
select {{ finding("the landings records cover only part of some fishing years ({years}), whose fishery records are left
    out. If nothing was landed in the other months, list the years in fishing_year.whole_years.", row='null',
    stock='stock') }}
from partly_covered
