{{ config(severity='warn') }}

with incomplete as (
    select
        {{ first_place() }},
        'landings with no weight are left out of the totals that discards are raised to' as gap,
        {{ counted('count(*)', 'row') }} as row_count
    from {{ ref('stg_landings') }}
    where weight_kg is null
    group by source_file
    {% for table, what in [('landings', 'landings'), ('observer_catch', 'observed catches')] %}
        union all
        select
            {{ first_place() }},
            '{{ what }} with no area count only for stocks that list no areas' as gap,
            {{ counted('count(*)', 'row') }} as row_count
        from {{ ref('stg_' ~ table) }}
        where area = 'unknown'
        group by source_file
    {% endfor %}
)

select {{ finding("{gap} ({row_count}).") }}
from incomplete
where exists (select 1 from {{ source('raw', 'discard_settings') }})
