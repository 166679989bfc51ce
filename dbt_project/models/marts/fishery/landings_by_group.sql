-- One row per stock, year, dimension and group: the landings by each dimension alone.
{% for dimension in ['area', 'gear', 'state', 'month', 'market_category'] %}
    select
        stock,
        year,
        '{{ dimension }}' as dimension,
        coalesce({{ dimension }}::string, 'unknown') as label,
        sum(weight_kg) / 1000 as landings_mt,
        count(distinct vessel) as vessels,
        count(distinct dealer) as dealers
    from {{ ref('int_stock_landings') }}
    where is_own
    group by all
    {% if not loop.last %}
        union all
    {% endif %}
{% endfor %}
