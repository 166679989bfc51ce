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

{# Whether a row's trip passes the stock's filter of trips. #}
{% macro is_trip_counted(rows, records) -%}
    not exists (
        select 1 from {{ ref('int_trips_left_out') }} as uncounted
        where
            uncounted.source = '{{ records }}' and uncounted.stock = {{ rows }}.stock
            and uncounted.year = {{ rows }}.year and uncounted.trip_id = {{ rows }}.trip_id
    )
{%- endmacro %}

{# What a discard ratio is raised to, of some landings. #}
{% macro denominator(settings, landed) -%}
    case {{ settings }}.denominator
        when 'kept_all' then {{ landed }}.weight_kg
        when 'kept_target' then {{ landed }}.target_kg
        else {{ landed }}.days_fished
    end
{%- endmacro %}

{# Joins rows of unknown mesh to the classes among which they are shared, as `shares`. #}
{% macro join_mesh_shares(rows, gear='gear') -%}
    left join (
        select distinct stock, year, period, region, gear, mesh_class, share, trip_share
        from {{ ref('int_mesh_shares') }}
    ) as shares
        on
            {{ rows }}.stock = shares.stock and {{ rows }}.year = shares.year and {{ rows }}.period = shares.period
            and {{ rows }}.region = shares.region
            and case when {{ rows }}.mesh_class = 'unknown' then {{ rows }}.{{ gear }} end = shares.gear
{%- endmacro %}

{# Joins rows to the depth curve of their area and month, as `curves`. #}
{% macro join_depth_curves(stock, rows) -%}
    left join {{ ref('int_depth_curves') }} as curves
        on {{ stock }} = curves.stock and {{ rows }}.area = curves.area and coalesce({{ rows }}.month, 0) = curves.month
{%- endmacro %}

{# Joins the rows that are hindcast by area to their area's share, as `area_shares`. #}
{% macro join_area_shares(rows, is_by_area) -%}
    left join (select distinct stock, area, is_pooled, share from {{ ref('int_area_shares') }}) as area_shares
        on {{ rows }}.stock = area_shares.stock and case when {{ is_by_area }} then {{ rows }}.area end = area_shares.area
{%- endmacro %}

{# The landings per day of each `key`, as a ratio of sums over the trips that have days. #}
{% macro rates_per_day(trips, key) -%}
    select
        {{ key }},
        count(*) as trips,
        sum(landings_mt) as landings_mt,
        sum(days_fished) as days_fished,
        min(ratio) as mt_per_day,
        sqrt(sum(power(landings_mt - ratio * days_fished, 2)) * count(*) / nullif(count(*) - 1, 0)) / sum(days_fished)
            as mt_per_day_se,
        count(distinct vessel) as vessels,
        count(distinct dealer) as dealers
    from (
        select *, sum(landings_mt) over cell / sum(days_fished) over cell as ratio
        from {{ trips }}
        where days_fished is not null
        window cell as (partition by {{ key }})
    ) as with_ratios
    group by {{ key }}
{%- endmacro %}

{# The weight that counts on each basis: the stock's own codes, both species, or both times the share at depth. #}
{% macro on_basis(basis, own, both, at_depth) -%}
    case {{ basis }} when 'nominal' then {{ own }} when 'mixed' then {{ both }} else {{ at_depth }} end
{%- endmacro %}

{# Null without a depth or a curve, which `least` alone would pass over. #}
{% macro share_at_depth(depth, curve) -%}
    1 / (1 + exp(least(700, -({{ curve }}.intercept + {{ curve }}.slope * {{ depth }}))))
    + 0 * {{ curve }}.slope * {{ depth }}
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
