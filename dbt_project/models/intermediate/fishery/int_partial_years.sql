-- One row per stock and fishing year that the landings records cover only in part. They cover the months from the
-- first to the last in the files that hold the stock's species, less any calendar year that no file has.
with months as (
    select distinct
        source_file,
        species,
        year,
        month
    from {{ ref('stg_landings') }}
    where exists (select 1 from {{ source('raw', 'fishing_years') }})
),

own_files as (
    select distinct
        codes.stock,
        months.source_file
    from months
    inner join {{ ref('stg_species_codes') }} as codes
        on months.species = codes.species and codes.source = 'landings' and codes.role <> 'target'
),

file_months as (
    select distinct
        source_file,
        year,
        month
    from months
),

placed as (
    select
        calendars.stock,
        {{ fishing_year('file_months', 'calendars') }} as year,
        12 * file_months.year + coalesce(file_months.month, calendars.undated_month) as month_number,
        own_files.stock is not null as is_own_file
    from file_months
    cross join {{ source('raw', 'fishing_years') }} as calendars
    left join own_files on calendars.stock = own_files.stock and file_months.source_file = own_files.source_file
),

-- A stock that is only discarded takes all files.
spans as (
    select
        stock,
        coalesce(min(month_number) filter (where is_own_file), min(month_number)) as first_number,
        coalesce(max(month_number) filter (where is_own_file), max(month_number)) as last_number
    from placed
    group by stock
),

recorded as (
    select distinct year from file_months
),

years as (
    select distinct
        placed.stock,
        placed.year,
        placed.year - calendars.year_offset as start_year,
        12 * (placed.year - calendars.year_offset) + calendars.first_month as start_number
    from placed
    inner join {{ source('raw', 'fishing_years') }} as calendars on placed.stock = calendars.stock
    inner join {{ source('raw', 'fisheries') }} as fisheries on placed.stock = fisheries.stock
)

select
    years.stock,
    years.year
from years
inner join spans on years.stock = spans.stock
inner join {{ source('raw', 'fishing_years') }} as calendars on years.stock = calendars.stock
left join recorded as first_part on years.start_year = first_part.year
left join recorded as second_part on years.start_year + 1 = second_part.year
where
    not coalesce(years.year between calendars.first_whole_year and calendars.last_whole_year, false)
    and (
        years.start_number < spans.first_number or years.start_number + 11 > spans.last_number
        or first_part.year is null or second_part.year is null
    )
