-- One row per index, year in which it ages prey, and year of int_prey_key_fish that makes its key.
select distinct
    lengths.index_id,
    lengths.year,
    case when settings.pooled_key then 0 else own.key_year end as key_year
from {{ ref('int_consumed_lengths') }} as lengths
inner join {{ source('raw', 'consumption_settings') }} as settings on lengths.stock = settings.stock
left join {{ ref('int_age_key_years') }} as own on lengths.index_id = own.index_id and lengths.year = own.year
where settings.pooled_key or own.key_year is not null
