-- One row per stock and statistical area in the records that belongs to it, with how the stock's year runs.
with seen as (
    select area from {{ ref('stg_landings') }}
    union distinct
    select area from {{ ref('stg_observer_catch') }}
    union distinct
    select area from {{ ref('stg_fishery_lengths') }}
),

named as (
    select
        entries.stock,
        entries.list,
        seen.area,
        min(entries.label) as label
    from seen
    inner join {{ ref('stg_fishery_entries') }} as entries on {{ entry_names('entries', 'seen.area') }}
    group by all
)

select
    fisheries.stock,
    seen.area,
    coalesce(regions.label, case when fisheries.has_regions then 'other' else 'all' end) as region,
    coalesce(calendars.first_month, 1) as first_month,
    coalesce(calendars.year_offset, 0) as year_offset,
    calendars.undated_month
from {{ source('raw', 'fisheries') }} as fisheries
cross join seen
left join {{ source('raw', 'fishing_years') }} as calendars on fisheries.stock = calendars.stock
left join named as areas on fisheries.stock = areas.stock and seen.area = areas.area and areas.list = 'areas'
left join named as regions
    on fisheries.stock = regions.stock and seen.area = regions.area and regions.list = 'discards.regions'
where areas.area is not null or not fisheries.has_areas
