{# Formulas that several models share. #}

{# Finney's G(t) for m values, summed from its last term back. It converges faster than exp(t). #}
{% macro finney_g(m, t) -%}
    {{ fold_down(
        'ceil(25 + 3 * (' ~ t ~ '))::bigint',
        '1 + acc * power(' ~ m ~ ' - 1, 2) * (' ~ t ~ ') / (' ~ m ~ ' * (' ~ m ~ ' + 2 * j - 3) * j)'
    ) }}
{%- endmacro %}

{# The lower edge of a length's class. The margin keeps 0.3 / 0.1 from falling just short of 3. #}
{% macro length_class(length, width) -%}
    round(floor({{ length }} / {{ width }} + 1e-9) * {{ width }}, 6)
{%- endmacro %}

{% macro in_size_class(length, classes) -%}
    ({{ length }} >= {{ classes }}.min_length_cm and {{ length }} < {{ classes }}.below_length_cm)
{%- endmacro %}

{# A value's distance from its series' mean, in standard deviations. #}
{% macro standardised(value, series) -%}
    ({{ value }} - avg({{ value }}) over (partition by {{ series }}))
    / nullif(stddev_samp({{ value }}) over (partition by {{ series }}), 0)
{%- endmacro %}

{# Whether an age is in the range of an index that is part of another. #}
{% macro in_age_range(age, parts) -%}
    ({{ age }} between coalesce({{ parts }}.min_age, 0) and coalesce({{ parts }}.max_age, 9999))
{%- endmacro %}

{# The weight of a fish at the time of the survey, on a part's growth curve (Schnute 1985). #}
{% macro grown_weight(age, parts) -%}
    (
        {{ parts }}.prerecruit_weight_kg + ({{ parts }}.recruit_weight_kg - {{ parts }}.prerecruit_weight_kg)
        * (1 - power({{ parts }}.rho, 1 + {{ age }} + {{ parts }}.time_of_year - {{ parts }}.recruit_age))
        / (1 - {{ parts }}.rho)
    )
{%- endmacro %}
