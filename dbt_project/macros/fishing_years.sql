{#
    Where a fishery record falls in a stock's own year. `calendar` is a row of int_fishery_areas, whose first_month is
    1 for a stock with calendar years. Every model that gives records to a stock takes their year from here.
#}

{# A record with no month that no rule places fails a data test, so the last choice only keeps the year known. #}
{% macro fishing_year(records, calendar) -%}
    (
        {{ records }}.year + {{ calendar }}.year_offset - (
            coalesce({{ records }}.month, {{ calendar }}.undated_month, {{ calendar }}.first_month)
            < {{ calendar }}.first_month and {{ calendar }}.first_month > 1
        )::integer
    )
{%- endmacro %}

{# 1 for the first month of the stock's year, from which its quarters and halves are counted; null if unknown. #}
{% macro month_of_year(records, calendar) -%}
    (({{ records }}.month - {{ calendar }}.first_month + 12) % 12 + 1)
{%- endmacro %}

{# Trips and samples are numbered within a calendar year, and a fishing year has parts of two. #}
{% macro id_in_year(records, column, calendar) -%}
    case
        when {{ calendar }}.first_month = 1 then {{ records }}.{{ column }}
        else {{ records }}.{{ column }} || ' (' || {{ records }}.year::string || ')'
    end
{%- endmacro %}

{# Joins as `partial_years`, whose stock is null for the records that count. #}
{% macro join_partial_years(records, calendar) -%}
    left join {{ ref('int_partial_years') }} as partial_years
        on {{ calendar }}.stock = partial_years.stock and {{ fishing_year(records, calendar) }} = partial_years.year
{%- endmacro %}

{# One row per stock with a fishing year and file with records that it uses and that have no month. #}
{% macro undated_records() -%}
    {% for table in ['landings', 'observer_catch'] %}
        select
            {{ first_place('records') }},
            areas.stock,
            areas.undated_month,
            {{ counted('count(*)', 'row') }} as row_count
        from {{ ref('stg_' ~ table) }} as records
        inner join {{ ref('int_fishery_areas') }} as areas on records.area = areas.area and areas.first_month > 1
        left join {{ source('raw', 'discard_settings') }} as discards on areas.stock = discards.stock
        left join (
            select distinct stock, species from {{ ref('stg_species_codes') }}
            where source = '{{ table }}' and role <> 'target'
        ) as codes on areas.stock = codes.stock and records.species = codes.species
        where records.month is null and (discards.stock is not null or codes.stock is not null)
        group by areas.stock, areas.undated_month, records.source_file
        {{ 'union all' if not loop.last }}
    {% endfor %}
{%- endmacro %}
