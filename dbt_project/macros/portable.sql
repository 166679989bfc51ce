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
