{# Tests of the user's rows. Each gives the file, the row and the problem in plain words. #}

{% test listed_once(model, key, what) %}
with numbered as (
    select
        *,
        first_value(source_file) over repeats as first_file,
        first_value(source_row) over repeats as first_row,
        row_number() over repeats as occurrence
    from {{ model }} as candidates
    where exists (
        select 1
        from (select {{ key | join(', ') }} from {{ model }} group by all having count(*) > 1) as repeated
        where {% for name in key %}repeated.{{ name }} is not distinct from candidates.{{ name }}{{ ' and ' if not loop.last }}{% endfor %}
    )
    window repeats as (partition by {{ key | join(', ') }} order by source_file, source_row)
)

select {{ finding(what ~ " is listed twice: also in {first_file}, row {first_row}. Keep one row.") }}
from numbered
where occurrence > 1
{% endtest %}

{% test within(model, column_name, at_least=none, above=none, at_most=none, advice='') %}
{%- set limit = {'at_least': at_least, 'above': above, 'at_most': at_most, 'advice': advice} %}
select {{ finding(column_name ~ " is {" ~ column_name ~ "}, but must be " ~ in_words(limit) ~ ". " ~ advice) }}
from {{ model }}
where {{ is_outside(column_name, limit) }}
{% endtest %}

{% test has_tow(model) %}
with orphans as (
    select survey, tow_id, {{ first_place() }}
    from {{ model }} as records
    where not exists (
        select 1 from {{ ref('stg_survey_tows') }} as tows
        where tows.survey = records.survey and tows.tow_id = records.tow_id
    )
    group by survey, tow_id
)

select {{ finding("tow {tow_id} of survey {survey} is not among the tows. Add it to survey_tows, or correct the id.") }}
from orphans
{% endtest %}

{% test has_stock_file(model) %}
with strangers as (
    select stock as unknown_stock, {{ first_place() }}
    from {{ model }}
    where stock not in (select stock from {{ ref('stg_stocks') }})
    group by stock
)

select {{ finding("stock {unknown_stock} has no file stocks/{unknown_stock}.yml, so no assessment uses its rows.") }}
from strangers
{% endtest %}
