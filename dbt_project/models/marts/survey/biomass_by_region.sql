-- One row per stock, index, year and region that was sampled. Strata that no region lists count as "other".
with totals as (
    select
        indices.stock,
        indices.index_name,
        design.year,
        coalesce(regions.region, 'other') as region,
        sum(design.area_nmi2) filter (where design.equal_weights is not true) as area_nmi2,
        coalesce(sum(design.area_nmi2 * means.kg_mean), 0) as kg_total
    from {{ ref('stg_indices') }} as indices
    inner join {{ ref('int_frame_design') }} as design on indices.frame_id = design.frame_id
    left join {{ ref('int_index_regions') }} as regions
        on indices.index_id = regions.index_id and design.stratum = regions.stratum
    left join {{ ref('int_stratum_means') }} as means
        on indices.index_id = means.index_id and design.year = means.year and design.stratum = means.stratum
    where indices.index_id in (select listed.index_id from {{ ref('int_index_regions') }} as listed)
    group by all
)

select
    stock,
    index_name,
    year,
    region,
    area_nmi2,
    kg_total / nullif(sum(kg_total) over (partition by stock, index_name, year), 0) as biomass_share
from totals
