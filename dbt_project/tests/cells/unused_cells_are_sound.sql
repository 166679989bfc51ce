-- The loader has warned of the unreadable ones, in the words of their files.
{{ config(severity='warn') }}

{{ judged_cells() }},

unused as (
    select
        {{ first_place() }},
        column_name,
        value,
        allowed,
        {{ counted('count(*)', 'row') }} as row_count
    from judged
    where not is_refused and not is_unreadable
    group by source_file, input_table, column_name, value, allowed
)

select {{ finding("{column_name} is {value}, but must be {allowed}. No estimate uses it, so it is read as missing
    ({row_count}).") }}
from unused
