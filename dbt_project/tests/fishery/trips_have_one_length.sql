with trips as (
    {% for table in ['landings', 'observer_catch'] %}
        select
            {{ first_place() }},
            trip_id
        from {{ ref('stg_' ~ table) }}
        where
            trip_id is not null
            and exists (
                select 1 from {{ source('raw', 'fisheries') }} as fisheries
                where fisheries.needs_days
            )
            {% if table == 'observer_catch' %}
                and exists (
                    select 1 from {{ source('raw', 'discard_settings') }} as settings
                    where settings.denominator = 'days_fished'
                )
            {% endif %}
        group by year, trip_id
        having min(days_fished) <> max(days_fished)
        {% if not loop.last %}
            union all
        {% endif %}
    {% endfor %}
)

select {{ finding("trip {trip_id} has several values of days_fished. Give the whole trip's days on each row.") }}
from trips
