{{ config(severity='warn') }}

with used as (
    select
        caught.*,
        indices.stock,
        indices.index_name,
        tows.year
    from {{ ref('stg_survey_catch') }} as caught
    inner join {{ ref('int_frame_tows') }} as tows on caught.survey = tows.survey and caught.tow_id = tows.tow_id
    inner join {{ ref('stg_indices') }} as indices
        on tows.frame_id = indices.frame_id and caught.species = indices.species
    inner join {{ ref('int_tow_standardised') }} as estimated
        on indices.index_id = estimated.index_id and caught.tow_id = estimated.tow_id
    where (caught.weight_kg is null and estimated.weight_kg is null) or caught.number is null
),

unrecorded as (
    {% for column, quantity in [('weight_kg', 'weight'), ('number', 'number')] %}
        select
            {{ first_place() }},
            stock,
            index_name,
            '{{ quantity }}' as quantity,
            {{ counted('count(distinct tow_id)', 'tow') }} as tow_count,
            {{ years_in_words('year') }} as years
        from used
        where {{ column }} is null
        group by stock, index_name
        {% if not loop.last %}
            union all
        {% endif %}
    {% endfor %}
)

select {{ finding("the {quantity} caught is missing. It is not taken as 0: index {index_name} of {stock} leaves
    {tow_count} out of its mean {quantity} ({years}).", stock='stock') }}
from unrecorded
