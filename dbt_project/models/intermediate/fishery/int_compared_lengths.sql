-- One row per stock that compares port and sea samples, and row of landed fish in a cell that has both kinds.
with regions as (
    select
        areas.stock,
        areas.area,
        min(entries.label) as region
    from {{ ref('int_fishery_areas') }} as areas
    inner join {{ ref('stg_fishery_entries') }} as entries
        on areas.stock = entries.stock and {{ entry_names('entries', 'areas.area') }}
    where entries.list = 'port_and_sea.regions'
    group by all
),

measured as (
    select
        stock,
        samples.year,
        {{ period('samples.month_of_year', 'settings.period_months') }} as period,
        coalesce(regions.region, case when settings.has_regions then 'other' else 'all' end) as region,
        samples.sampled_at,
        samples.sampling_unit,
        samples.category,
        samples.length_cm,
        {{ length_class('samples.length_cm', 'settings.bin_cm') }} as class_cm,
        samples.number
    from {{ ref('int_length_samples') }} as samples
    inner join {{ source('raw', 'length_comparisons') }} as settings using (stock)
    left join regions using (stock, area)
    where samples.basis = 'nominal' and samples.component = 'landings' and samples.sampled_at in ('port', 'sea')
)

select * from measured
qualify
    min(sampled_at) over (partition by stock, year, period, region)
    <> max(sampled_at) over (partition by stock, year, period, region)
