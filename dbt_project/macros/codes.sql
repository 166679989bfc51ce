{# One spelling for each code, so that files saved by different programs still join. #}

{# 01010, 1010 and 1010.0 are the same code, and so are al and AL. #}
{% macro code(column) -%}
    case
        when {{ column }} like '0%' or {{ column }} like '%.%'
            then coalesce(nullif(regexp_extract({{ column }}, '^0*([0-9]+)([.]0+)?$', 1), ''), upper({{ column }}))
        else upper({{ column }})
    end
{%- endmacro %}

{# An id keeps its leading zeros: 007 is not 7. #}
{% macro id(column) -%}
    case
        when {{ column }} like '%.0'
            then coalesce(nullif(regexp_extract({{ column }}, '^([0-9]+)[.]0$', 1), ''), upper({{ column }}))
        else upper({{ column }})
    end
{%- endmacro %}

{# A code as a number, for ranges of codes; null unless it is all digits. #}
{% macro code_number(column) -%}
    nullif(regexp_extract({{ code(column) }}, '^([0-9]+)$', 1), '')::double
{%- endmacro %}

{% macro season(column) -%}
    replace(lower({{ column }}), 'autumn', 'fall')
{%- endmacro %}

{# Other codes, such as NEFSC's for lobster, stay distinct. #}
{% macro sex(column) -%}
    case
        when {{ column }} is null or {{ column }} = '0' then 'unknown'
        when {{ code(column) }} in ('1', 'M', 'MALE') then 'male'
        when {{ code(column) }} in ('2', 'F', 'FEMALE') then 'female'
        when {{ code(column) }} in ('0', 'U', 'UNKNOWN', 'UNSEXED') then 'unknown'
        else {{ code(column) }}
    end
{%- endmacro %}

{# Whether an entry of a stock file's strata list names a stratum. #}
{% macro entry_names_stratum(entry, stratum) -%}
    (
        {{ entry }}.code = {{ stratum }}.stratum
        or {{ stratum }}.stratum_number between {{ entry }}.first_code and {{ entry }}.last_code
    )
{%- endmacro %}

{# Whether a row of survey_strata is a box of latitude and depth. #}
{% macro is_box() -%}
    coalesce(lat_from, lat_below, depth_from_m, depth_below_m) is not null
{%- endmacro %}
