-- One row per index, year and stratum with a catch row. Tows without the species count as zeros through
-- the design's tow count, which is far cheaper than joining in a row for each.
{% set measures = {'kg': 'weight_kg', 'number': 'number'} %}

-- The variance is that of the linearised catches, which include what a tow's lengths lend to unmeasured catches.
with tows as {{ inlined() }} (
    select
        {% for measure, column in measures.items() %}
            catches.{{ column }} + coalesce(lent.{{ measure }}_shift, 0) as linear_{{ measure }},
        {% endfor %}
        catches.*
    from {{ ref('int_tow_catch') }} as catches
    left join {{ ref('int_lent_lengths') }} as lent
        on catches.index_id = lent.index_id and catches.tow_id = lent.tow_id
),

sums as (
    select
        index_id,
        year,
        stratum,
        {% for measure, column in measures.items() %}
            count(*) - count({{ column }}) as {{ measure }}_unrecorded,
            coalesce(sum({{ column }}), 0) as {{ measure }}_sum,
            coalesce(sum(linear_{{ measure }}), 0) as {{ measure }}_linear,
            coalesce(sum(linear_{{ measure }} * linear_{{ measure }}), 0) as {{ measure }}_squares,
        {% endfor %}
        sum(linear_kg * linear_number) as products,
        count(*) filter (where weight_kg > 0 or number > 0) as positive_tows
    from tows
    group by index_id, year, stratum
),

with_design as (
    select
        sums.*,
        {% for measure in measures %}
            nullif(design.tows - sums.{{ measure }}_unrecorded, 0) as {{ measure }}_tows,
        {% endfor %}
        design.area_nmi2
    from sums
    inner join {{ ref('stg_indices') }} as indices on sums.index_id = indices.index_id
    inner join {{ ref('int_frame_design') }} as design
        on indices.frame_id = design.frame_id and sums.year = design.year and sums.stratum = design.stratum
)

select
    index_id,
    year,
    stratum,
    area_nmi2,
    {% for measure in measures %}
        {{ measure }}_unrecorded,
        {{ measure }}_tows,
        {{ measure }}_sum / {{ measure }}_tows as {{ measure }}_mean,
        greatest({{ measure }}_squares - {{ measure }}_linear * {{ measure }}_linear / {{ measure }}_tows, 0)
        / nullif({{ measure }}_tows - 1, 0) / {{ measure }}_tows as {{ measure }}_mean_variance,
    {% endfor %}
    (products - kg_linear * number_linear / kg_tows) / nullif(kg_tows - 1, 0) / kg_tows as means_covariance,
    positive_tows
from with_design
