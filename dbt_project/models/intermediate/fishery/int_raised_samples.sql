-- One row per cell, length sample and length: the fish that it stands for, and the stock's share of them.
with raised as (
    select
        pools.cell_id,
        pools.sample_id,
        pools.stock,
        pools.basis,
        pools.year,
        pools.half,
        pools.index_id,
        pools.component,
        {{ length_class('samples.length_cm', 'coalesce(indices.length_bin_cm, 1)') }} as length_cm,
        case when pools.basis = 'mixed' then {{ length_group('samples.length_cm', 'splits') }} end as group_cm,
        sum(samples.number * pools.raising) as number,
        sum(samples.weight_kg * pools.raising) as weight_kg
    from {{ ref('int_length_pools') }} as pools
    inner join {{ ref('int_length_samples') }} as samples on pools.sample_id = samples.sample_id
    inner join {{ ref('stg_indices') }} as indices on pools.index_id = indices.index_id
    left join {{ source('raw', 'length_splits') }} as splits on pools.stock = splits.stock
    group by all
)

select
    raised.*,
    case when raised.basis = 'mixed' then shares.proportion else 1 end as proportion
from raised
left join {{ ref('int_species_proportions') }} as shares
    on
        raised.stock = shares.stock and raised.year = shares.year and raised.half = shares.half
        and raised.group_cm = shares.group_cm
