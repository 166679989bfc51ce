-- One row per stock, basis and row of fishery_lengths. Mixed catch takes the samples of both species.
-- A sample with fish of several categories or half years has a sample_id in each, and is one sampling unit.
with codes as (
    select
        stock,
        species,
        bool_or(role = 'own') as is_own
    from {{ ref('stg_species_codes') }}
    where source in ('landings', 'observer') and role <> 'target'
    group by stock, species
),

-- A file with a column for each length has several lengths on one row.
fleets as (
    select distinct
        stock,
        source_file,
        source_row,
        gear_group || ', mesh ' || mesh_class as fleet
    from ({{ in_discard_cells(ref('stg_fishery_lengths'), id='sample_id') }}) as in_cells  -- noqa: ST05
),

samples as (
    select
        codes.stock,
        bases.basis,
        {{ fishing_year('lengths', 'areas') }} as year,
        {{ period(month_of_year('lengths', 'areas'), 6) }} as half,
        {{ month_of_year('lengths', 'areas') }} as month_of_year,
        lengths.area,
        lengths.sampled_at,
        lengths.component,
        case when lengths.component = 'landings' then lengths.market_category else fleets.fleet end as category,
        {{ trip_unit(fishing_year('lengths', 'areas'), id_in_year('lengths', 'sample_id', 'areas')) }} as sampling_unit,
        lengths.length_cm,
        lengths.number
    from {{ ref('stg_fishery_lengths') }} as lengths
    inner join codes on lengths.species = codes.species
    inner join {{ ref('int_fishery_areas') }} as areas on codes.stock = areas.stock and lengths.area = areas.area
    inner join {{ source('raw', 'catch_bases') }} as bases on codes.stock = bases.stock
    left join fleets
        on
            codes.stock = fleets.stock and lengths.source_file = fleets.source_file
            and lengths.source_row = fleets.source_row
    {{ join_partial_years('lengths', 'areas') }}
    where (codes.is_own or bases.basis = 'mixed') and lengths.number > 0 and partial_years.stock is null
)

select
    dense_rank() over (
        order by
            samples.stock, samples.basis, samples.year, samples.half, samples.component, samples.category,
            samples.sampling_unit
    ) as sample_id,
    samples.*,
    samples.number * exp(relations.log_a) * power(samples.length_cm, relations.b) as weight_kg
from samples
left join {{ source('raw', 'half_years') }} as halves on samples.stock = halves.stock and samples.half = halves.half
left join {{ ref('int_index_length_weight') }} as relations on halves.index_id = relations.index_id
