-- One row per stock that asks for it, year and ton class: the directed trips' landings, days fished and their ratio.
with classed as (
    select
        stock,
        trips.year,
        coalesce(trips.ton_class, 'unknown') as ton_class,
        trips.vessel,
        trips.dealer,
        trips.landings_mt,
        trips.days_fished
    from {{ ref('directed_trips') }} as trips
    inner join {{ source('raw', 'fisheries') }} as fisheries using (stock)
    where fisheries.by_ton_class
)

{{ rates_per_day('classed', 'stock, year, ton_class') }}
