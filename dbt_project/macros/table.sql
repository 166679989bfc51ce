{# DuckDB replaces a table in one transaction, so the adapter's renaming, backups and look-ups only cost time. #}
{% materialization table, adapter='duckdb' %}
    {% set relation = this.incorporate(type='table') %}
    {% call statement('main', auto_begin=false) %}
        create or replace table {{ relation }} as (
            {{ sql }}
        )
    {% endcall %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}
