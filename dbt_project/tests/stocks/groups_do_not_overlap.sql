with seen as (
    select
        areas.stock,
        lists.list,
        areas.area as seen_code
    from {{ ref('int_fishery_areas') }} as areas
    cross join (values ('discards.regions'), ('port_and_sea.regions')) as lists (list)
    union all
    select distinct
        stock,
        'species_split.stratum_groups' as list,
        stratum as seen_code
    from {{ ref('depth_split_tows') }}
    union all
    select
        stock,
        'discards.gears' as list,
        gear as seen_code
    from {{ ref('int_fishery_gears') }}
),

doubled as (
    select
        stock,
        list,
        seen.seen_code,
        {{ listed('entries.label') }} as labels
    from seen
    inner join {{ ref('stg_fishery_entries') }} as entries using (stock, list)
    where {{ entry_names('entries', 'seen.seen_code') }}
    group by all
    having count(distinct entries.label) > 1
)

select {{ finding("{list}: {seen_code} is in {labels}. Keep it in one.", row='null') }}
from doubled
inner join {{ ref('stg_stocks') }} using (stock)
