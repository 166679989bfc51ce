-- One row per stock, index and year. Each tow stands for an equal share of its stratum.
with catches as (
    select
        index_id,
        caught.year,
        caught.stratum,
        design.area_nmi2,
        design.tows,
        caught.weight_kg,
        case
            when coalesce(caught.weight_kg, caught.number) is not null
                then coalesce(caught.weight_kg > 0 or caught.number > 0, false)
        end as is_present
    from {{ ref('int_tow_catch') }} as caught
    inner join {{ ref('stg_indices') }} as indices using (index_id)
    inner join {{ ref('int_frame_design') }} as design
        on indices.frame_id = design.frame_id and caught.year = design.year and caught.stratum = design.stratum
    where indices.has_distribution
),

-- A catch that was neither weighed nor counted leaves its tow out.
strata as (
    select
        index_id,
        year,
        area_nmi2,
        nullif(tows - count(*) + count(is_present), 0) as known_tows,
        (count(*) filter (where is_present))::double / nullif(tows - count(*) + count(is_present), 0) as share
    from catches
    group by index_id, year, stratum, area_nmi2, tows
),

occupied as (
    select
        index_id,
        year,
        sum(area_nmi2 * share) as area_nmi2,
        sum(power(area_nmi2, 2) * share * (1 - share) / nullif(known_tows - 1, 0)) as variance,
        sum(area_nmi2) filter (where known_tows is null) as unknown_area
    from strata
    group by index_id, year
),

densities as (
    select
        index_id,
        year,
        weight_kg,
        area_nmi2 / nullif(tows - count(*) over in_stratum + count(weight_kg) over in_stratum, 0) as tow_area
    from catches
    window in_stratum as (partition by index_id, year, stratum)
),

-- From the densest tow down, how much of the 95% is still wanted before each.
ranked as (
    select
        *,
        0.95 * sum(weight_kg * tow_area) over (partition by index_id, year) + weight_kg * tow_area
        - sum(weight_kg * tow_area) over (
            partition by index_id, year order by weight_kg desc, tow_area desc
            rows between unbounded preceding and current row
        ) as wanted
    from densities
    where weight_kg > 0
),

cores as (
    select
        index_id,
        year,
        sum(least(tow_area, wanted / weight_kg)) as area_nmi2
    from ranked
    where wanted > 0
    group by index_id, year
),

estimates as (
    select
        indices.stock,
        indices.index_name,
        coverage.year,
        coalesce(occupied.area_nmi2, 0) as occupied_area,
        sqrt(coalesce(occupied.variance, 0)) as occupied_se,
        cores.area_nmi2 as core_area,
        -- Sums in another order can leave a trace of area where none is known.
        nullif(round(coverage.area_nmi2 - coalesce(occupied.unknown_area, 0), 6), 0) as known_area,
        coverage.equal_weights is not true as has_areas
    from {{ ref('stg_indices') }} as indices
    inner join {{ ref('int_frame_coverage') }} as coverage on indices.frame_id = coverage.frame_id
    left join occupied on indices.index_id = occupied.index_id and coverage.year = occupied.year
    left join cores on indices.index_id = cores.index_id and coverage.year = cores.year
    where indices.has_distribution
)

select
    stock,
    index_name,
    year,
    occupied_area / known_area as occupied_share,
    occupied_se / known_area as occupied_share_se,
    core_area / known_area as core_share,
    case when has_areas and known_area > 0 then occupied_area end as occupied_nmi2,
    case when has_areas and known_area > 0 then occupied_se end as occupied_nmi2_se,
    case when has_areas then core_area end as core_nmi2
from estimates
