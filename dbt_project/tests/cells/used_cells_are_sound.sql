{{ judged_cells() }},

worded as (
    select
        source_file,
        source_row,
        column_name || case
            when is_unreadable then ' cannot be read.'
            else rtrim(' is ' || value || ', but must be ' || allowed || '. ' || advice)
        end || coalesce(' An estimate of ' || stock_file || ' uses it.', '') as cause
    from judged
    where is_refused
)

select {{ finding("{cause}") }}
from worded
