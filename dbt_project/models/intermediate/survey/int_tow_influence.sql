-- One row per index and tow with a catch row: its share of the year's index (Smith 1996).
-- A view, so that it costs nothing for an index that is not winsorized until someone asks for it.
{{ config(materialized='view') }}

with catches as (
    select
        tows.index_id,
        tows.tow_id,
        tows.year,
        tows.stratum,
        indices.winsorize,
        design.area_nmi2,
        design.tows,
        case when indices.measure in ('number', 'abundance') then tows.number else tows.weight_kg end as amount
    from {{ ref('int_tow_standardised') }} as tows
    inner join {{ ref('stg_indices') }} as indices on tows.index_id = indices.index_id
    inner join {{ ref('int_frame_design') }} as design
        on indices.frame_id = design.frame_id and tows.year = design.year and tows.stratum = design.stratum
),

-- winsorize is in each partition only so that a filter on it is applied first.
expanded as (
    select
        *,
        amount * area_nmi2
        / nullif(tows - count(*) over in_stratum + count(amount) over in_stratum, 0) as contribution
    from catches
    window in_stratum as (partition by index_id, winsorize, year, stratum)
)

select
    index_id,
    tow_id,
    year,
    winsorize,
    amount,
    contribution / nullif(sum(contribution) over (partition by index_id, winsorize, year), 0) as influence
from expanded
