-- One row per cell and length sample that stands for it: those of the first step with enough fish. Market
-- categories are size grades, so a cell borrows from its own category before any other.
with ladder (step, rule, same_half, same_category, years_apart) as (
    values
    (0, 'sampled', true, true, 0),
    (1, 'other half', false, true, 0),
    (2, 'adjacent years', true, true, 1),
    (3, 'all categories', true, false, 0),
    (4, 'whole year', false, false, 0),
    (5, 'all years', true, true, 9999),
    (6, 'all samples', false, false, 9999)
),

samples as (
    select
        sample_id,
        sampling_unit,
        stock,
        basis,
        year,
        half,
        component,
        category,
        sum(number) as fish,
        sum(weight_kg) as weight_kg
    from {{ ref('int_length_samples') }}
    where weight_kg is not null
    group by all
),

-- Steps are chosen on totals, because the wide ones would otherwise pair every cell with every sample.
groups as (
    select
        samples.stock,
        samples.basis,
        samples.year,
        samples.component,
        ladder.step,
        case when ladder.same_half then samples.half end as half,
        case when ladder.same_category then samples.category end as category,
        count(distinct samples.sampling_unit) as samples,
        sum(samples.fish) as fish,
        sum(samples.weight_kg) as weight_kg
    from samples
    cross join ladder
    group by all
),

{% set serves %}
    abs(cells.year - offered.year) <= cells.years_apart
    and (not cells.same_half or cells.half = offered.half)
    and (not cells.same_category or cells.category = offered.category)
{% endset %}

steps as (
    select
        cells.*,
        ladder.*,
        settings.min_fish,
        settings.min_samples
    from {{ ref('int_catch_by_half') }} as cells
    inner join {{ source('raw', 'half_years') }} as settings
        on cells.stock = settings.stock and cells.half = settings.half
    cross join ladder
),

chosen as (
    select
        cells.cell_id,
        cells.step,
        sum(offered.samples)::bigint as samples,
        sum(offered.weight_kg) as pool_kg
    from steps as cells
    inner join groups as offered using (stock, basis, component, step)
    where {{ serves }}
    group by cells.cell_id, cells.step, cells.min_fish, cells.min_samples
    having cells.step = 6 or (sum(offered.fish) >= cells.min_fish and sum(offered.samples) >= cells.min_samples)
    qualify cells.step = min(cells.step) over (partition by cells.cell_id)
)

select
    cell_id,
    stock,
    basis,
    cells.year,
    cells.half,
    cells.index_id,
    component,
    cells.rule,
    offered.sample_id,
    offered.sampling_unit,
    chosen.samples,
    offered.weight_kg / chosen.pool_kg as share_of_pool,
    cells.catch_kg / chosen.pool_kg as raising
from steps as cells
inner join chosen using (cell_id, step)
inner join samples as offered using (stock, basis, component)
where {{ serves }}
