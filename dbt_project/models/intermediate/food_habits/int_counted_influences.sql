-- One row per stock, year, predator and sampling unit: its influence on the weight that counts. A tow acts through the
-- weight eaten and, where young prey are left out, through the prey's lengths and the key.
with lengths as (
    select
        *,
        consumption_mt / sum(consumption_mt) over in_season as weight_share,
        sum(consumption_mt * counted_share) over in_season / sum(consumption_mt) over in_season as season_share
    from {{ ref('int_counted_lengths') }}
    window in_season as (partition by stock, year, season)
),

at_length as (
    select
        stock,
        year,
        season,
        index_id,
        length_cm,
        first_age,
        sum(weight_share) as weight_share
    from lengths
    group by all
),

on_share as (
    select
        stock,
        year,
        season,
        prey_unit as sampling_unit,
        weight_share * (counted_share - season_share) * factor as influence
    from lengths
    union all
    select
        at_length.stock,
        year,
        at_length.season,
        of_keys.sampling_unit,
        at_length.weight_share * of_keys.influence as influence
    from at_length
    inner join {{ ref('int_prey_key_influences') }} as of_keys using (index_id, year, length_cm)
    where of_keys.age >= at_length.first_age
),

parts as (
    select
        stock,
        year,
        predator,
        eaten.sampling_unit,
        counted.counted_share * eaten.influence_mt as influence_mt
    from {{ ref('int_counted_consumption') }} as counted
    inner join {{ ref('int_consumption_influences') }} as eaten using (stock, year, predator, season)
    union all
    select
        stock,
        year,
        counted.predator,
        on_share.sampling_unit,
        counted.all_ages_mt * on_share.influence as influence_mt
    from {{ ref('int_counted_consumption') }} as counted
    inner join on_share using (stock, year, season)
)

select
    stock,
    year,
    predator,
    sampling_unit,
    sum(influence_mt) as influence_mt
from parts
group by all
