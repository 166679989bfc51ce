{#
    The select list of a test of the input: where the problem is, and what it is in plain words.
    {name} in the message stands for that column's value, and line breaks in it count as spaces.
#}
{% macro finding(message, row='source_row', stock='null') -%}
    {%- set parts = [] -%}
    {%- for part in modules.re.split('[{}]', message.split() | join(' ')) -%}
        {%- if loop.index is even -%}
            {%- do parts.append("coalesce(" ~ part ~ "::string, 'empty')") -%}
        {%- elif part -%}
            {%- do parts.append("'" ~ part | replace("'", "’") ~ "'") -%}
        {%- endif -%}
    {%- endfor -%}
    source_file,
    {{ row }}::bigint as source_row,
    {{ stock }}::string as stock,
    {{ parts | join(' || ') }} as problem
{%- endmacro %}

{# The place of a group's first input row. #}
{% macro first_place(table='') -%}
    {%- set prefix = table ~ '.' if table else '' -%}
    min({{ prefix }}source_file) as source_file,
    min_by({{ prefix }}source_row, {{ prefix }}source_file || lpad({{ prefix }}source_row::string, 12, '0'))
        as source_row
{%- endmacro %}

{# A group's years in words: a list if there are few, else how many. #}
{% macro years_in_words(column) -%}
    case
        when count(distinct {{ column }}) <= 6 then {{ listed(column) }}
        else count(distinct {{ column }})::string || ' years between ' || min({{ column }})::string
            || ' and ' || max({{ column }})::string
    end
{%- endmacro %}

{% macro counted(number, noun) -%}
    {{ number }}::string || case when {{ number }} = 1 then ' {{ noun }}' else ' {{ noun }}s' end
{%- endmacro %}
