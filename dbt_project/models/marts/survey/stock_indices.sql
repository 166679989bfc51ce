-- One row per stock, index and year: the series that methods use, from records, as supplied, or a range of ages.
{% set columns = {'weight': 'kg_per_tow', 'number': 'number_per_tow', 'biomass': 'biomass_mt',
    'abundance': 'abundance', 'mean_weight': 'mean_weight_kg'} %}

with from_records as (
    select
        estimates.stock,
        estimates.index_name,
        estimates.year,
        {% for name, suffix in [('value', ''), ('se', '_se')] %}
            case
                {% for measure in ['weight', 'number'] %}
                    when indices.measure = '{{ measure }}' and indices.estimator = 'delta'
                        then estimates.{{ 'delta_' ~ columns[measure] ~ suffix }}
                {% endfor %}
                {% for measure, column in columns.items() %}
                    when indices.measure = '{{ measure }}' then estimates.{{ column ~ suffix }}
                {% endfor %}
            end as {{ name }},
        {% endfor %}
        'records' as source,
        estimates.time_of_year
    from {{ ref('survey_index') }} as estimates
    inner join {{ ref('stg_indices') }} as indices
        on estimates.stock = indices.stock and estimates.index_name = indices.index_name
),

wholes as (
    select
        stock,
        index_name,
        year,
        value,
        se,
        se / nullif(value, 0) as cv,
        source,
        time_of_year
    from from_records
    union all
    select
        stock,
        index_name,
        year,
        value,
        value * cv as se,
        cv,
        'series' as source,
        time_of_year
    from {{ ref('stg_index_series') }}
),

-- Supplied ages have no variance of their own, so their ranges take the CV of the whole index (NEFSC 2010).
parts as (
    select
        years.stock,
        years.index_name,
        years.year,
        years.per_tow * years.expansion as value,
        years.expansion * case
            when settings.index_id is null then years.per_tow * wholes.cv
            else sqrt(variances.variance)
        end as se,
        years.time_of_year
    from {{ ref('int_part_years') }} as years
    inner join {{ source('raw', 'index_parts') }} as settings
        on years.stock = settings.stock and years.index_name = settings.index_name
    left join {{ ref('int_part_variances') }} as variances
        on years.stock = variances.stock and years.index_name = variances.index_name and years.year = variances.year
    left join wholes
        on
            years.stock = wholes.stock and lower(settings.whole_name) = lower(wholes.index_name)
            and years.year = wholes.year
)

select * from wholes
union all
select
    stock,
    index_name,
    year,
    value,
    se,
    se / nullif(value, 0) as cv,
    'ages' as source,
    time_of_year
from parts
