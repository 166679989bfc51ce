-- One row per stock, year, predator and season: the weight eaten of prey from `first_age` on (NEFSC 2011).
-- All predators share the season's prey lengths, and so the share that counts.
with shares as (
    select
        stock,
        year,
        season,
        {{ whole_sum('consumption_mt * counted_share') }} / sum(consumption_mt) as counted_share,
        bool_or(is_borrowed) as has_borrowed_lengths
    from {{ ref('int_counted_lengths') }}
    group by all
),

seasons as (
    select
        stock,
        year,
        predator,
        season,
        {{ whole_sum('consumption_mt') }} as all_ages_mt,
        coalesce(bool_or(diet_rule <> 'sampled' and abundance > 0), false) as is_imputed
    from {{ ref('consumption_by_season') }}
    group by all
)

select
    seasons.*,
    coalesce(shares.has_borrowed_lengths, false) as has_borrowed_lengths,
    case when settings.first_age = 0 or seasons.all_ages_mt = 0 then 1 else shares.counted_share end as counted_share
from seasons
inner join {{ source('raw', 'consumption_settings') }} as settings on seasons.stock = settings.stock
left join shares on seasons.stock = shares.stock and seasons.year = shares.year and seasons.season = shares.season
