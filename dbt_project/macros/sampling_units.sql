{#
    Every variance of the removals is built the same way. An estimate is linearised into one influence for each
    sampling unit, scaled so that the squares add up to its variance. Estimates that are added or multiplied add
    their influences unit by unit, and only then are these squared. So a trip or tow counts once, however many
    cells it serves.
#}

{# Trip ids are unique within a year. #}
{% macro trip_unit(year, trip_id) -%}
    'trip ' || {{ year }}::string || ' ' || {{ trip_id }}
{%- endmacro %}

{% macro tow_unit(tows) -%}
    'tow ' || {{ tows }}.survey || ' ' || {{ tows }}.tow_id
{%- endmacro %}

{# A year that lends its value to others is a draw from the variation between years. #}
{% macro year_unit(year) -%}
    'year ' || {{ year }}::string
{%- endmacro %}

{# Curves are fitted to different tows, so each has errors of its own. #}
{% macro curve_unit(parameter, curve_number) -%}
    'depth {{ parameter }} ' || {{ curve_number }}::string
{%- endmacro %}

{# The variance of each `key`, from rows with a sampling_unit and its `influence`. #}
{% macro unit_variances(rows, key, influence) -%}
    select {{ key }}, sum(influence * influence) as variance
    from (
        select {{ key }}, sum({{ influence }}) as influence from {{ rows }} group by {{ key }}, sampling_unit
    ) as by_unit
    group by {{ key }}
{%- endmacro %}

{# Scales deviations from the mean of n units, so that their squares allow for the mean. Null for one unit. #}
{% macro small_sample_factor(n) -%}
    sqrt(({{ n }})::double / nullif({{ n }} - 1, 0))
{%- endmacro %}

{# A year's influence on a value that is borrowed from n years. The squares add up to the variance between them. #}
{% macro between_years(value, mean, n) -%}
    ({{ value }} - {{ mean }}) / sqrt(nullif({{ n }} - 1, 0))
{%- endmacro %}

{#
    Years that share a sample also share its error, which the variance between them cannot show. This puts back the
    unit's mean covariance between pairs of the n years. It aggregates one row for each year that the unit serves.
#}
{% macro shared_by_years(influence, n) -%}
    sign(sum({{ influence }})) * sqrt(
        greatest(0, power(sum({{ influence }}), 2) - sum(power({{ influence }}, 2))) / ({{ n }} * ({{ n }} - 1))
    )
{%- endmacro %}
