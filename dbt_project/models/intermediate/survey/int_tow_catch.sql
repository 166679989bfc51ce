-- One row per index and tow with a catch row: its share of the year's index (Smith 1996), then winsorizing.
with catches as (
    select
        tows.*,
        indices.frame_id,
        indices.winsorize,
        case when indices.measure in ('number', 'abundance') then tows.number else tows.weight_kg end as amount
    from {{ ref('int_tow_standardised') }} as tows
    inner join {{ ref('stg_indices') }} as indices on tows.index_id = indices.index_id
),

strata as (
    select
        catches.index_id,
        catches.year,
        catches.stratum,
        design.area_nmi2 / nullif(design.tows - count(*) + count(catches.amount), 0) as tow_area,
        sum(catches.amount) as amount
    from catches
    inner join {{ ref('int_frame_design') }} as design using (frame_id, year, stratum)
    group by catches.index_id, catches.year, catches.stratum, design.area_nmi2, design.tows
),

years as (
    select
        index_id,
        year,
        sum(tow_area * amount) as total
    from strata
    group by index_id, year
),

shares as (
    select
        catches.*,
        strata.tow_area * catches.amount / nullif(years.total, 0) as influence
    from catches
    inner join strata using (index_id, year, stratum)
    inner join years using (index_id, year)
),

-- A tow above the limit takes the next highest catch of the year that is not itself above it.
reductions as (
    select
        large.index_id,
        large.tow_id,
        max(others.amount) / large.amount as winsorizing_factor
    from shares as large
    inner join shares as others on large.index_id = others.index_id and large.year = others.year
    where
        large.influence > large.winsorize and others.influence <= others.winsorize
        and others.amount > 0 and others.amount < large.amount
    group by large.index_id, large.tow_id, large.amount
)

select
    index_id,
    tow_id,
    shares.year,
    shares.stratum,
    shares.weight_kg * coalesce(reductions.winsorizing_factor, 1) as weight_kg,
    shares.number * coalesce(reductions.winsorizing_factor, 1) as number,
    shares.influence,
    coalesce(reductions.winsorizing_factor, 1) as winsorizing_factor,
    shares.is_measured,
    shares.weight_filled
from shares
left join reductions using (index_id, tow_id)
