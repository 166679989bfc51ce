-- More fish measured than caught points to a missing or wrong catch row.
{{ config(severity='warn') }}

with measured as (
    select
        {{ first_place() }},
        survey,
        tow_id,
        species,
        sum(number) as fish_measured
    from {{ ref('stg_survey_lengths') }}
    group by survey, tow_id, species
),

excess as (
    select
        {{ first_place('measured') }},
        indices.stock,
        indices.index_name,
        {{ counted('count(*)', 'tow') }} as tow_count
    from measured
    inner join {{ ref('int_frame_tows') }} as tows on measured.survey = tows.survey and measured.tow_id = tows.tow_id
    inner join {{ ref('stg_indices') }} as indices
        on tows.frame_id = indices.frame_id and measured.species = indices.species
    left join {{ ref('int_tow_totals') }} as totals
        on indices.index_id = totals.index_id and measured.tow_id = totals.tow_id
    where totals.tow_id is null or measured.fish_measured > 1.05 * totals.recorded_number + 1
    group by indices.stock, indices.index_name
)

select {{ finding("more fish were measured than the catch row counts, in {tow_count} of index {index_name} of
    {stock}. The catch row decides the total.", stock='stock') }}
from excess
