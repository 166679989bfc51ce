-- One row per index, year and stratum with a catch row. Tows without the species count as zeros through
-- the design's tow count, which is far cheaper than joining in a row for each.
{% set measures = {'kg': 'weight_kg', 'number': 'number'} %}

with sums as (
    select
        index_id,
        year,
        stratum,
        {% for measure, column in measures.items() %}
            count(*) - count({{ column }}) as {{ measure }}_unrecorded,
            coalesce(sum({{ column }}), 0) as {{ measure }}_sum,
            coalesce(sum({{ column }} * {{ column }}), 0) as {{ measure }}_squares,
        {% endfor %}
        sum(weight_kg * number) as products,
        count(*) filter (where weight_kg > 0 or number > 0) as positive_tows
    from {{ ref('int_tow_catch') }}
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
        greatest({{ measure }}_squares - {{ measure }}_sum * {{ measure }}_sum / {{ measure }}_tows, 0)
        / nullif({{ measure }}_tows - 1, 0) / {{ measure }}_tows as {{ measure }}_mean_variance,
    {% endfor %}
    (products - kg_sum * number_sum / kg_tows) / nullif(kg_tows - 1, 0) / kg_tows as means_covariance,
    positive_tows
from with_design
