-- One row per stock, indicator and year, each as a standardised anomaly so that they can be compared.
{% set settings = source('raw', 'indicator_settings') %}

with recruits_at_age as (
    select
        ages.stock,
        ages.year,
        sum(case when ages.age = settings.recruit_age then ages.number_per_tow else 0 end) as value
    from {{ ref('index_at_age') }} as ages
    inner join {{ settings }} as settings
        on ages.stock = settings.stock and lower(ages.index_name) = lower(settings.recruit_index)
    where settings.recruit_age is not null
    group by ages.stock, ages.year
    having not bool_or(ages.age is null or (ages.age = settings.recruit_age and ages.number_per_tow is null))
),

series as (
    {% for indicator, mart, column, setting in [
        ('index', 'stock_indices', 'value', 'settings.index_name'),
        ('index CV', 'stock_indices', 'cv', 'settings.index_name'),
        ('bottom temperature', 'bottom_temperature', 'bottom_temp_c', 'settings.index_name'),
        ('area occupied', 'area_occupied', 'occupied_share', 'settings.index_name'),
        ('recruitment', 'stock_indices', 'value', 'case when settings.recruit_age is null then settings.recruit_index end'),
    ] %}
        select
            annual.stock,
            annual.year,
            annual.{{ column }}::double as value,
            '{{ indicator }}' as indicator
        from {{ ref(mart) }} as annual
        inner join {{ settings }} as settings
            on annual.stock = settings.stock and lower(annual.index_name) = lower({{ setting }})
        union all
    {% endfor %}
    select
        *,
        'recruitment' as indicator
    from recruits_at_age
    union all
    select
        fitness.stock,
        fitness.year,
        fitness.fulton_k as value,
        'condition, ' || fitness.sex || ', ' || fitness.size_class as indicator
    from {{ ref('fish_condition') }} as fitness
    inner join {{ settings }} as settings on fitness.stock = settings.stock
    inner join {{ ref('stg_indices') }} as indices
        on settings.stock = indices.stock and lower(settings.index_name) = lower(indices.index_name)
    inner join {{ ref('stg_frames') }} as frames on indices.frame_id = frames.frame_id
    where fitness.season = frames.season and fitness.sex in ('female', 'male')
)

select
    stock,
    indicator,
    year,
    value,
    {{ standardised('value', 'stock, indicator') }} as anomaly
from series
where value is not null
