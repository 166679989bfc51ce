{{ config(severity='warn') }}

with short_years as (
    select
        stocks.source_file,
        stock,
        estimates.index_name,
        {{ years_in_words('estimates.year') }} as years,
        floor(100 * min(estimates.area_sampled_fraction) + 1e-9)::integer as least_percent,
        min_by(estimates.year, estimates.area_sampled_fraction + estimates.year * 1e-13) as least_year
    from {{ ref('survey_index') }} as estimates
    inner join {{ ref('stg_stocks') }} as stocks using (stock)
    where estimates.area_sampled_fraction < 1
    group by all
),

-- A range passes over strata that are never sampled, but one that is left with none points to missing tows.
idle_ranges as (
    select
        indices.source_file,
        indices.stock,
        indices.index_name,
        entries.entry
    from {{ ref('stg_indices') }} as indices
    inner join {{ ref('stg_frame_strata') }} as entries on indices.frame_id = entries.frame_id
    where
        entries.code is null and not exists (
            select 1 from {{ ref('int_frame_strata') }} as strata
            where
                strata.frame_id = entries.frame_id
                and {{ code_number('strata.stratum') }} between entries.first_code and entries.last_code
        )
)

select {{ finding("index {index_name} has unsampled strata in {years}, and stands for the rest of the area. The
    least area sampled is {least_percent}%, in {least_year}.", row='null', stock='stock') }}
from short_years
union all
select {{ finding("index {index_name} has no tow in strata {entry} in any year, and leaves them out.",
    row='null', stock='stock') }}
from idle_ranges
