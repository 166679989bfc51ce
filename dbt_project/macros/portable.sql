{# What DuckDB and Spark spell differently. #}

{# The product of positive values. #}
{% macro product(column) -%}
    {{ return(adapter.dispatch('product', 'codend')(column)) }}
{%- endmacro %}

{% macro default__product(column) -%}
    exp(sum(ln({{ column }})))
{%- endmacro %}

{% macro duckdb__product(column) -%}
    product({{ column }})
{%- endmacro %}

{# A group's distinct values as sorted text. #}
{% macro listed(column) -%}
    {{ return(adapter.dispatch('listed', 'codend')(column)) }}
{%- endmacro %}

{% macro default__listed(column) -%}
    array_join(array_sort(collect_set({{ column }})), ', ')
{%- endmacro %}

{% macro duckdb__listed(column) -%}
    array_to_string(list_sort(list_distinct(list({{ column }}))), ', ')
{%- endmacro %}

{# Folds j = terms, ..., 2, 1 into `acc`, which starts at 1. #}
{% macro fold_down(terms, step) -%}
    {{ return(adapter.dispatch('fold_down', 'codend')(terms, step)) }}
{%- endmacro %}

{% macro default__fold_down(terms, step) -%}
    aggregate(sequence({{ terms }}, 1, -1), 1::double, (acc, j) -> {{ step }})
{%- endmacro %}

{% macro duckdb__fold_down(terms, step) -%}
    list_reduce(range({{ terms }}, 0, -1)::double[], lambda acc, j: {{ step }}, 1::double)
{%- endmacro %}

{# Marks a CTE that is cheaper to work out twice than to keep. #}
{% macro inlined() -%}
    {{ return(adapter.dispatch('inlined', 'codend')()) }}
{%- endmacro %}

{% macro default__inlined() -%}
{%- endmacro %}

{% macro duckdb__inlined() -%}
    not materialized
{%- endmacro %}

{# A table's columns, less those named. #}
{% macro all_but(table, columns) -%}
    {{ return(adapter.dispatch('all_but', 'codend')(table, columns)) }}
{%- endmacro %}

{% macro default__all_but(table, columns) -%}
    {{ table }}.* except ({{ columns | join(', ') }})
{%- endmacro %}

{% macro duckdb__all_but(table, columns) -%}
    {{ table }}.* exclude ({{ columns | join(', ') }})
{%- endmacro %}
