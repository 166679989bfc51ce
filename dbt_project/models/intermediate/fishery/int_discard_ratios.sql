-- One row per cell, basis and observed trip: the cell's ratio, and the trip's influence on the estimate.
-- The squares of the influences add up to the ratio estimator's variance (Cochran 1977; Wigley et al. 2007).
-- A trip that fished in several of a pool's cells is one member of it.
with pooled_trips as (
    select
        pools.cell_id,
        bases.basis,
        pools.rule,
        trips.sampling_unit,
        sum({{ on_basis('bases.basis', 'trips.own_kg', 'trips.mixed_kg', 'trips.at_depth_kg') }}) as d,
        sum(trips.effort) as k
    from {{ ref('int_discard_pools') }} as pools
    inner join {{ ref('int_observed_trips') }} as trips on pools.part_id = trips.part_id
    inner join {{ source('raw', 'catch_bases') }} as bases on trips.stock = bases.stock
    group by all
),

members as (
    select
        cells.*,
        pooled_trips.basis,
        pooled_trips.rule,
        pooled_trips.sampling_unit,
        pooled_trips.d,
        pooled_trips.k,
        pooled_trips.rule = 'observed' and settings.estimator = 'combined' as is_combined
    from {{ ref('int_discard_cells') }} as cells
    inner join {{ source('raw', 'discard_settings') }} as settings on cells.stock = settings.stock
    inner join pooled_trips on cells.cell_id = pooled_trips.cell_id
),

weighted as (
    select
        *,
        count(*) over cell as n,
        avg(d) over cell as mean_d,
        avg(k) over cell as mean_k,
        -- With no count of trips, the cell's total over the mean of a trip stands in for it.
        coalesce(trips, effort / avg(k) over cell) / count(*) over cell as trips_per_member,
        case when is_combined then 0 else cell_id end as ratio_id
    from members
    window cell as (partition by cell_id, basis)
),

ratios as (
    select
        *,
        case
            when is_combined then sum(trips_per_member * d) over shared / sum(trips_per_member * k) over shared
            else mean_d / mean_k
        end as ratio,
        sum(effort / n) over shared * trips_per_member / sum(trips_per_member * k) over shared as raising,
        case when rule = 'observed' and trips >= n then 1 - n / trips else 1 end as unobserved_share
    from weighted
    window shared as (partition by stock, basis, year, region, gear, mesh_class, ratio_id)
)

select
    cell_id,
    basis,
    rule,
    sampling_unit,
    ratio,
    raising * (d - mean_d - ratio * (k - mean_k)) * sqrt(unobserved_share * n / nullif(n - 1, 0)) as influence_kg
from ratios
