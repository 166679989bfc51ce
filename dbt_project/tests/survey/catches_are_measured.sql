{{ config(severity='warn') }}

with unmeasured as (
    select
        indices.source_file,
        indices.stock,
        indices.index_name,
        {{ counted('count(*)', 'tow') }} as tow_count,
        {{ years_in_words('tows.year') }} as years
    from {{ ref('int_tow_standardised') }} as tows
    inner join {{ ref('stg_indices') }} as indices using (index_id)
    where
        not tows.is_measured and coalesce(tows.weight_kg + tows.number, 1) > 0
        and (tows.needs_lengths or indices.length_bin_cm is not null)
    group by all
)

select {{ finding("index {index_name} needs lengths, and {tow_count} with a catch had none ({years}). They are taken
    to be like the measured tows; a year with no lengths at all is unknown.", row='null', stock='stock') }}
from unmeasured
