{#
    A bad cell is out of range, or has the mark that the loader leaves for one that it cannot read.
    Staging makes it missing. stg_bad_cells lists it, and used_cells_are_sound refuses it if an estimate uses it.
#}

{# By table and column. A row cannot stand without a `vital` cell, and so goes with it. #}
{% macro cell_limits() -%}
    {%- set unknown = 'Leave it empty if unknown.' -%}
    {%- set amount = {'at_least': 0, 'advice': unknown} -%}
    {%- set year = {'at_least': 1500, 'at_most': 2200, 'advice': 'Write it in four digits.', 'vital': true} -%}
    {%- set month = {'at_least': 0, 'at_most': 12} -%}
    {%- set length = {'above': 0, 'vital': true} -%}
    {%- set count = {'at_least': 0, 'vital': true} -%}
    {%- set multiplier = {'above': 0, 'advice': 'Write 1 for no change.', 'vital': true} -%}
    {%- set fishing = {'year': year, 'month': month, 'mesh_in': amount, 'days_fished': amount, 'depth_m': amount} -%}
    {{ return({
        'survey_strata': {'area_nmi2': {'above': 0, 'advice': 'Correct it or remove the stratum.', 'vital': true}},
        'survey_tows': {
            'year': dict(year, vital=false),
            'date': {'at_least': "'1500-01-01'", 'at_most': "'2200-12-31'", 'advice': unknown},
            'lat': {'at_least': -90, 'at_most': 90, 'advice': 'Use decimal degrees.'},
            'lon': {'at_least': -180, 'at_most': 360, 'advice': 'Use decimal degrees.'},
            'depth_m': dict(amount, at_most=11000),
            'bottom_temp_c': {'at_least': -3, 'at_most': 40, 'advice': unknown},
            'salinity': dict(amount, at_most=70),
            'effort': {'above': 0, 'advice': 'Correct it, or mark the tow as not valid.'},
        },
        'survey_catch': {'weight_kg': amount, 'number': amount},
        'survey_lengths': {'length_cm': dict(amount, vital=true), 'number': count},
        'specimens': {'length_cm': dict(length, advice=unknown), 'weight_kg': amount, 'age': dict(amount, at_most=250)},
        'calibrations': {'weight_multiplier': multiplier, 'number_multiplier': multiplier, 'length_cm': count},
        'length_weight': {
            'log_a': {
                'at_least': -18, 'at_most': -6, 'advice': 'Give the natural logarithm for kg and cm.', 'vital': true
            },
            'b': {'at_least': 1.5, 'at_most': 4.5, 'vital': true},
        },
        'landings': dict(fishing, weight_kg={'at_least': 0}, live_weight_kg={'at_least': 0}),
        'observer_catch': dict(fishing, kept_kg={'at_least': 0}, discarded_kg={'at_least': 0}),
        'fishery_lengths': {
            'year': year,
            'month': dict(month, at_least=1, vital=true),
            'mesh_in': amount,
            'length_cm': length,
            'number': count,
        },
        'stomachs': {'prey_weight_g': amount, 'predator_length_cm': amount, 'prey_length_cm': amount},
    }) }}
{%- endmacro %}

{% macro in_words(limit) -%}
    {%- set words = [] -%}
    {%- for side in ['at_least', 'above', 'at_most'] if limit.get(side) is not none -%}
        {%- do words.append(side | replace('_', ' ') ~ ' ' ~ limit[side] | replace("'", '')) -%}
    {%- endfor -%}
    {{ return(words | join(' and ')) }}
{%- endmacro %}

{# NaN is above every number, in DuckDB and in Spark. #}
{% macro is_outside(column, limit) -%}
    {%- set most = '1e300' if limit.get('at_most') is none else limit['at_most'] -%}
    ({{ column }} > {{ most }}
    {%- if limit.get('at_least') is not none %} or {{ column }} < {{ limit['at_least'] }}{% endif %}
    {%- if limit.get('above') is not none %} or {{ column }} <= {{ limit['above'] }}{% endif %})
{%- endmacro %}

{# The marks of warehouse/columns.py. #}
{% macro is_unreadable(column) -%}
    lower({{ column }}::string) in ('nan', '-nan', '2000000001', '9999-12-31')
{%- endmacro %}

{% macro sound(table, column) -%}
    case when not {{ is_outside(column, cell_limits()[table][column]) }} then {{ column }} end
{%- endmacro %}

{% macro is_whole_row(table) -%}
    {%- for column, limit in cell_limits()[table].items() if limit.get('vital') -%}
        {{ ' and ' if not loop.first }}{{ is_outside(column, limit) }} is not true
    {%- endfor -%}
{%- endmacro %}

{# One row per bad cell of a raw table. `keys` has SQL for those of the row's keys that the table has. #}
{% macro bad_cells_of(table, keys) -%}
    {%- set limits = cell_limits()[table] -%}
    select
        source_file,
        source_row,
        '{{ table }}' as input_table,
        column_name,
        value,
        {{ is_unreadable('value') }} as is_unreadable,
        allowed,
        advice,
        {%- for key in ['survey', 'tow_id', 'stratum', 'species', 'area'] %}
            {{ keys.get(key, 'null::string') }} as {{ key }},
        {%- endfor %}
        {{ keys.get('year', 'null::integer') }} as year,
        {{ keys.get('is_superseded', 'false') }} as is_superseded
    from (
        select
            *,
            case column_name
                {%- for column, limit in limits.items() %}
                    when '{{ column }}' then case when {{ is_outside(column, limit) }} then {{ column }}::string end
                {%- endfor %}
            end as value
        from {{ source('raw', table) }}
        cross join (
            values {% for column, limit in limits.items() -%}
                ('{{ column }}', '{{ in_words(limit) }}', '{{ limit.get('advice', '') }}'){{ ', ' if not loop.last }}
            {%- endfor %}
        ) as limits (column_name, allowed, advice)
        where {% for column, limit in limits.items() %}{{ ' or ' if not loop.first }}{{ is_outside(column, limit) }}{% endfor %}
    ) as cells
    where value is not null
{%- endmacro %}
