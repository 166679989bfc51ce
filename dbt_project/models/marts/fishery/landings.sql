-- One row per stock and year, from the first year with landings to the last. A year between them has 0 only if
-- the records hold other landings of that year.
with landed as (
    select
        stock,
        year,
        {% for prefix, whose in [('', 'is_own'), ('other_', 'not is_own')] %}
            sum(weight_kg) filter (where {{ whose }}) / 1000 as {{ prefix }}mt,
            count(distinct vessel) filter (where {{ whose }}) as {{ prefix }}vessels,
            count(distinct dealer) filter (where {{ whose }}) as {{ prefix }}dealers,
        {% endfor %}
        nullif(count(distinct trip_id) filter (where is_own), 0) as trips
    from {{ ref('int_stock_landings') }}
    group by stock, year
),

spans as (
    select
        stock,
        min(year) as first_year,
        max(year) as last_year
    from landed
    group by stock
),

months as (
    select distinct
        year,
        month
    from {{ ref('stg_landings') }}
),

calendars as (
    select distinct
        stock,
        first_month,
        year_offset,
        undated_month
    from {{ ref('int_fishery_areas') }}
),

recorded as (
    select distinct
        calendars.stock,
        {{ fishing_year('months', 'calendars') }} as year
    from months
    cross join calendars
)

select
    spans.stock,
    recorded.year,
    coalesce(landed.mt, 0) as landings_mt,
    landed.trips,
    nullif(landed.vessels, 0) as vessels,
    nullif(landed.dealers, 0) as dealers,
    coalesce(landed.other_mt, 0) as other_species_mt,
    landed.other_vessels,
    landed.other_dealers
from spans
inner join recorded on spans.stock = recorded.stock and recorded.year between spans.first_year and spans.last_year
left join landed on spans.stock = landed.stock and recorded.year = landed.year
left join {{ ref('int_partial_years') }} as partial_years
    on spans.stock = partial_years.stock and recorded.year = partial_years.year
where partial_years.stock is null
