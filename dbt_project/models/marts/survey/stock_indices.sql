-- One row per stock, index and year: the series that methods use, from records or as supplied.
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
        'records' as source
    from {{ ref('survey_index') }} as estimates
    inner join {{ ref('stg_indices') }} as indices
        on estimates.stock = indices.stock and estimates.index_name = indices.index_name
)

select
    stock,
    index_name,
    year,
    value,
    se,
    se / nullif(value, 0) as cv,
    source
from from_records
union all
select
    stock,
    index_name,
    year,
    value,
    value * cv as se,
    cv,
    'series' as source
from {{ ref('stg_index_series') }}
