-- One row per year of an index that is a range of another's ages: the sum over those ages (NEFSC 2010).
with years as (
    select
        parts.stock,
        parts.index_name,
        ages.year
    from {{ source('raw', 'index_parts') }} as parts
    inner join {{ ref('index_at_age') }} as ages
        on parts.stock = ages.stock and lower(parts.whole_name) = lower(ages.index_name)
    union distinct
    select
        parts.stock,
        parts.index_name,
        surveyed.year
    from {{ source('raw', 'index_parts') }} as parts
    inner join {{ ref('int_stratified_means') }} as surveyed on parts.index_id = surveyed.index_id
),

timed as (
    select
        parts.*,
        years.year,
        coalesce(surveyed.time_of_year, series.time_of_year, parts.usual_time) as time_of_year,
        parts.measure in ('weight', 'biomass') and parts.rho is null as is_weighed,
        parts.index_id is not null and surveyed.number_per_tow = 0 as has_no_fish,
        case parts.measure
            when 'biomass' then surveyed.area_nmi2 / indices.swept_area_nmi2 / 1000
            when 'abundance' then surveyed.area_nmi2 / indices.swept_area_nmi2
            else 1
        end as expansion
    from {{ source('raw', 'index_parts') }} as parts
    inner join years on parts.stock = years.stock and parts.index_name = years.index_name
    left join {{ ref('stg_indices') }} as indices on parts.index_id = indices.index_id
    left join {{ ref('survey_index') }} as surveyed
        on
            parts.stock = surveyed.stock and lower(parts.whole_name) = lower(surveyed.index_name)
            and years.year = surveyed.year
    left join {{ ref('stg_index_series') }} as series
        on
            parts.stock = series.stock and lower(parts.whole_name) = lower(series.index_name)
            and years.year = series.year
),

-- Fish of unknown age, or of unknown number or weight within the range, leave the year unknown.
amounts as (
    select
        timed.*,
        case
            when timed.has_no_fish then 0
            when ages.age is null then null
            when not {{ in_age_range('ages.age', 'timed') }} or ages.number_per_tow = 0 then 0
            when timed.is_weighed then ages.kg_per_tow
            when timed.rho is null then ages.number_per_tow
            when {{ grown_weight('ages.age', 'timed') }} > 0
                then ages.number_per_tow * {{ grown_weight('ages.age', 'timed') }}
        end as amount
    from timed
    left join {{ ref('index_at_age') }} as ages
        on timed.stock = ages.stock and lower(timed.whole_name) = lower(ages.index_name) and timed.year = ages.year
)

select
    stock,
    index_name,
    year,
    time_of_year,
    is_weighed,
    expansion,
    {{ whole_sum('amount') }} as per_tow
from amounts
group by stock, index_name, year, time_of_year, is_weighed, expansion
