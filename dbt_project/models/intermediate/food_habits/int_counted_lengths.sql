-- The rows of int_consumed_lengths for the stocks that leave young prey out, with the share that is old enough.
select
    lengths.stock,
    lengths.year,
    lengths.season,
    lengths.index_id,
    lengths.length_cm,
    lengths.sampling_unit,
    lengths.prey_unit,
    lengths.factor,
    lengths.is_borrowed,
    lengths.consumption_mt,
    settings.first_age,
    sum(shares.share * (shares.age >= settings.first_age)::integer) as counted_share
from {{ ref('int_consumed_lengths') }} as lengths
inner join {{ source('raw', 'consumption_settings') }} as settings on lengths.stock = settings.stock
left join {{ ref('int_prey_age_keys') }} as shares
    on lengths.index_id = shares.index_id and lengths.year = shares.year and lengths.length_cm = shares.length_cm
where settings.first_age > 0
group by all
