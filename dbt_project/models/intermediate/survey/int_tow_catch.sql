-- One row per index and tow with a catch row, after winsorizing.
with shares as (
    select * from {{ ref('int_tow_influence') }}
    where winsorize is not null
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
    tows.year,
    tows.stratum,
    tows.weight_kg * coalesce(reductions.winsorizing_factor, 1) as weight_kg,
    tows.number * coalesce(reductions.winsorizing_factor, 1) as number,
    coalesce(reductions.winsorizing_factor, 1) as winsorizing_factor,
    tows.is_measured,
    tows.weight_filled
from {{ ref('int_tow_standardised') }} as tows
left join reductions using (index_id, tow_id)
