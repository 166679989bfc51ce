-- One row per stock and year: all predators together, beside the catch.
with totals as (
    select
        stock,
        eaten.year,
        settings.smoothing_years,
        {{ whole_sum('eaten.consumption_mt') }} as consumption_mt,
        {{ whole_sum('eaten.all_ages_mt') }} as all_ages_mt,
        coalesce(sum(eaten.consumption_mt) filter (where eaten.predator = {{ code('settings.species') }}), 0)
            as cannibalism_mt
    from {{ ref('consumption') }} as eaten
    inner join {{ source('raw', 'consumption_settings') }} as settings using (stock)
    group by all
),

variances as (
    {{ unit_variances(ref('int_counted_influences'), 'stock, year', 'influence_mt') }}
),

-- A centred mean over calendar years, where over half of them are known.
smoothed as (
    select
        totals.stock,
        totals.year,
        case when 2 * count(others.consumption_mt) > totals.smoothing_years then avg(others.consumption_mt) end
            as moving_mean_mt
    from totals
    inner join totals as others
        on totals.stock = others.stock and 2 * abs(totals.year - others.year) < totals.smoothing_years
    group by totals.stock, totals.year, totals.smoothing_years
)

select
    stock,
    year,
    totals.consumption_mt,
    sqrt(variances.variance) / nullif(totals.consumption_mt, 0) as cv,
    smoothed.moving_mean_mt,
    totals.cannibalism_mt / nullif(totals.consumption_mt, 0) as cannibalism_share,
    totals.consumption_mt / nullif(caught.catch_mt, 0) as consumption_per_catch,
    totals.all_ages_mt
from totals
inner join smoothed using (stock, year)
left join variances using (stock, year)
left join {{ ref('total_catch') }} as caught using (stock, year)
