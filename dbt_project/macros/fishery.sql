{# How fishery records are sorted into cells. #}

{# A mesh of 0 means none was recorded. Rounding keeps 139.7 mm at 5.5 inches. #}
{% macro mesh(column) -%}
    nullif(round({{ column }}, 4), 0)
{%- endmacro %}

{# Which run of `months` months a month lies in; 0 if the month is unknown. #}
{% macro period(month, months) -%}
    coalesce(ceil({{ month }}::double / {{ months }}), case when {{ months }} = 12 then 1 else 0 end)::integer
{%- endmacro %}

{# Whether an entry of a list in a stock file names a code. #}
{% macro entry_names(entry, column) -%}
    (
        {{ entry }}.code = {{ column }}
        or {{ code_number(column) }} between {{ entry }}.first_code and {{ entry }}.last_code
    )
{%- endmacro %}

{#
    The stocks with discard settings that rows belong to, with the columns of each row's cell. The year, and the column
    `id` where the rows have one, are those of the stock's fishing year.
#}
{% macro in_discard_cells(rows, id='trip_id') -%}
    select
        settings.stock,
        {{ period(month_of_year('records', 'areas'), 'settings.period_months') }} as period,
        areas.region,
        gears.gear_group,
        case when gears.is_split_by_mesh then coalesce(meshes.mesh_class, 'unknown') else 'all' end as mesh_class,
        {{ fishing_year('records', 'areas') }} as year,
        records.year as calendar_year,
        {% if id %}{{ id_in_year('records', id, 'areas') }} as {{ id }},{% endif %}
        {{ all_but('records', ['year', id] if id else ['year']) }}
    from {{ rows }} as records
    inner join {{ ref('int_fishery_areas') }} as areas on records.area = areas.area
    inner join {{ source('raw', 'discard_settings') }} as settings on areas.stock = settings.stock
    inner join {{ ref('int_fishery_gears') }} as gears on areas.stock = gears.stock and records.gear = gears.gear
    left join {{ source('raw', 'mesh_classes') }} as meshes
        on areas.stock = meshes.stock and records.mesh_in >= meshes.min_in and records.mesh_in < meshes.below_in
    {{ join_partial_years('records', 'areas') }}
    where gears.gear_group is not null and partial_years.stock is null
{%- endmacro %}

{# The weight that counts on each basis: the stock's own codes, both species, or both times the share at depth. #}
{% macro on_basis(basis, own, both, at_depth) -%}
    case {{ basis }} when 'nominal' then {{ own }} when 'mixed' then {{ both }} else {{ at_depth }} end
{%- endmacro %}

{% macro share_at_depth(depth, settings) -%}
    1 / (1 + exp(least(700, -({{ settings }}.intercept + {{ settings }}.slope * {{ depth }}))))
    + 0 * {{ depth }}
{%- endmacro %}

{# The lower edge of the length group in which two species are compared. #}
{% macro length_group(length, settings) -%}
    case
        when {{ length }} < {{ settings }}.pool_below_cm then 0
        when {{ length }} >= {{ settings }}.pool_from_cm then {{ settings }}.pool_from_cm
        else greatest({{ length_class(length, settings ~ '.group_cm') }}, {{ settings }}.pool_below_cm)
    end
{%- endmacro %}

{# A sum that is unknown if any of its parts is. #}
{% macro whole_sum(value) -%}
    case when count({{ value }}) = count(*) then sum({{ value }}) end
{%- endmacro %}
