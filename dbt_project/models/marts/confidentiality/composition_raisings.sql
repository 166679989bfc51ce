-- One row per stock, cell of the catch that it uses, and group of length samples that is raised to that cell.
-- The catch at length is the sum of these groups' fish, each times its raising.
with samples as (
    select distinct
        sample_id,
        year::string || ', ' || half::string || ', ' || coalesce(category, '') as sample_group
    from {{ ref('int_length_samples') }}
)

select
    cells.stock,
    cells.year,
    cells.component,
    cells.half,
    cells.category,
    cells.index_id::string || ', ' || samples.sample_group as sample_group,
    max(pools.raising / cells.catch_kg) as raising_per_kg
from {{ ref('int_catch_by_half') }} as cells
inner join {{ source('raw', 'catch_bases') }} as bases on cells.stock = bases.stock and cells.basis = bases.basis
inner join {{ ref('int_length_pools') }} as pools on cells.cell_id = pools.cell_id
inner join samples on pools.sample_id = samples.sample_id
where bases.is_used
group by all
