-- One row per index, year and length class. Each stratum's mean is shared among the lengths of its measured
-- tows; strata with none follow the rest of the survey, so the classes always add up to the index.
{% set measures = {'number': 'number', 'kg': 'weight_kg'} %}

with in_strata as (
    select
        index_id,
        lengths.year,
        lengths.stratum,
        {{ length_class('lengths.length_cm', 'indices.length_bin_cm') }} as length_class,
        sum(lengths.number * catches.winsorizing_factor) as number,
        sum(lengths.weight_kg * catches.winsorizing_factor) as weight_kg,
        sum(lengths.number * catches.winsorizing_factor * lengths.length_cm) as number_by_length
    from {{ ref('int_tow_lengths') }} as lengths
    inner join {{ ref('int_tow_catch') }} as catches using (index_id, tow_id)
    inner join {{ ref('stg_indices') }} as indices using (index_id)
    where lengths.in_range and indices.length_bin_cm is not null
    group by all
),

raised as (
    select
        {% for measure, column in measures.items() %}
            means.area_nmi2 * means.{{ measure }}_mean
            / nullif(sum(in_strata.{{ column }}) over (partition by index_id, year, stratum), 0)
                as {{ measure }}_raising,
        {% endfor %}
        in_strata.*
    from in_strata
    inner join {{ ref('int_stratum_means') }} as means using (index_id, year, stratum)
),

classes as (
    select
        index_id,
        year,
        length_class,
        coalesce(sum(number * number_raising), 0) as number_total,
        coalesce(sum(weight_kg * kg_raising), 0) as kg_total,
        sum(number_by_length * number_raising) / nullif(sum(number * number_raising), 0) as mean_length_cm
    from raised
    group by index_id, year, length_class
    having sum(number * number_raising) > 0
)

select
    index_id,
    year,
    classes.length_class as length_cm,
    {% for measure in measures %}
        means.{{ measure }}_per_tow * case
            when classes.length_class is null then 1
            else classes.{{ measure }}_total / nullif(sum(classes.{{ measure }}_total) over survey_year, 0)
        end as {{ measure }}_per_tow,
    {% endfor %}
    classes.mean_length_cm
from {{ ref('int_stratified_means') }} as means
inner join {{ ref('stg_indices') }} as indices using (index_id)
left join classes using (index_id, year)
where indices.length_bin_cm is not null and (classes.length_class is not null or means.number_per_tow > 0)
window survey_year as (partition by index_id, year)
