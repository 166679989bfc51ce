-- Fish have no id, so the same ones in two files would count twice.
{{ config(severity='warn') }}

with tows as (
    select
        min(source_file) as source_file,
        max(source_file) as other_file
    from {{ ref('stg_specimens') }}
    group by survey, tow_id, species
),

overlaps_found as (
    select
        source_file,
        other_file,
        {{ counted('count(*)', 'tow') }} as tow_count
    from tows
    where source_file <> other_file
    group by source_file, other_file
)

select {{ finding("{other_file} has fish of the same species from {tow_count} of this file. If they are the same
    fish, they count twice.", row='null') }}
from overlaps_found
