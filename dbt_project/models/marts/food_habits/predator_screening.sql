-- One row per stock and predator that ate it. A consistent predator has the stock as over 1% of its diet in some
-- five-year block, over 5 tows in every two-year block and over 10 stomachs in every three-year block (NEFSC 2011).
with counts as (
    select
        survey,
        tow_id,
        species as predator,
        sum(number) as number
    from {{ ref('stg_survey_catch') }}
    where species in (select stomachs.predator from {{ ref('int_stomachs') }} as stomachs)
    group by all
),

tows as (
    select
        stock,
        predator,
        years.years_in,
        count(*) as stomachs,
        count(*) filter (where stomachs.prey_g > 0) as stomachs_with_prey,
        avg(stomachs.contents_g) * coalesce(nullif(min(counts.number), 0), count(*)) as contents_g,
        avg(stomachs.prey_g) * coalesce(nullif(min(counts.number), 0), count(*)) as prey_g
    from {{ ref('int_stomachs') }} as stomachs
    inner join {{ ref('int_diet_years') }} as years using (stock, year)
    left join counts using (survey, tow_id, predator)
    where stomachs.contents_g is not null
    group by stock, predator, years.years_in, tow_id
),

eaters as (
    select
        stock,
        predator,
        sum(stomachs)::bigint as stomachs,
        sum(stomachs_with_prey)::bigint as stomachs_with_prey
    from tows
    group by stock, predator
    having sum(stomachs_with_prey) > 0
),

-- Every block counts, sampled or not, except a last one that the data end within.
blocks as (
    select
        stock,
        predator,
        widths.years,
        count(tows.stomachs) as tows,
        coalesce(sum(tows.stomachs), 0) as stomachs,
        sum(tows.prey_g) / nullif(sum(tows.contents_g), 0) as diet_share,
        count(distinct years_in) = widths.years or min(years_in) = 0 as is_whole
    from eaters
    inner join {{ ref('int_diet_years') }} using (stock)
    cross join (values (2), (3), (5)) as widths (years)
    left join tows using (stock, predator, years_in)
    group by stock, predator, widths.years, floor(years_in / widths.years)
),

extremes as (
    select
        stock,
        predator,
        max(diet_share) filter (where years = 5) as highest_diet_share,
        min(tows) filter (where years = 2 and is_whole) as fewest_tows,
        (min(stomachs) filter (where years = 3 and is_whole))::bigint as fewest_stomachs
    from blocks
    group by stock, predator
)

select
    stock,
    predator,
    eaters.stomachs,
    eaters.stomachs_with_prey,
    extremes.highest_diet_share,
    extremes.fewest_tows,
    extremes.fewest_stomachs,
    extremes.highest_diet_share > 0.01 and extremes.fewest_tows > 5 and extremes.fewest_stomachs > 10
        as is_consistent
from eaters
inner join extremes using (stock, predator)
