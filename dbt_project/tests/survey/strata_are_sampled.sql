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
)

select {{ finding("index {index_name} has unsampled strata in {years}, and stands for the rest of the area. The
    least area sampled is {least_percent}%, in {least_year}.", row='null', stock='stock') }}
from short_years
