-- One row per index, year and year whose aged fish make its key.
with aged_years as (
    select distinct
        index_id,
        year as key_year
    from {{ ref('int_index_specimens') }}
    where age is not null
),

needed as (
    select
        index_id,
        year
    from {{ ref('int_stratified_means') }}
    union distinct
    select
        index_id,
        year
    from {{ ref('int_catch_by_half') }}
),

candidates as (
    select
        needed.index_id,
        needed.year,
        aged_years.key_year,
        settings.unaged_years,
        abs(aged_years.key_year - needed.year) as years_apart,
        case
            when borrowed.key_year is not null then aged_years.key_year = borrowed.key_year
            else abs(aged_years.key_year - needed.year) <= settings.pool_years
        end as is_wanted
    from needed
    inner join {{ source('raw', 'age_settings') }} as settings on needed.index_id = settings.index_id
    inner join aged_years on needed.index_id = aged_years.index_id
    left join {{ source('raw', 'borrowed_keys') }} as borrowed
        on needed.index_id = borrowed.index_id and needed.year = borrowed.year
)

select
    index_id,
    year,
    key_year
from candidates
qualify case
    when bool_or(is_wanted) over (partition by index_id, year) then is_wanted
    when unaged_years = 'nearest_year' then years_apart = min(years_apart) over (partition by index_id, year)
    else unaged_years = 'all_years'
end
