-- One row per stock, year and length class of the prey that were measured.
with shares as (
    select distinct
        index_id,
        year,
        length_cm,
        counted_share
    from {{ ref('int_counted_lengths') }}
),

classes as (
    select
        prey.stock,
        prey.year,
        {{ length_class('prey.length_cm', 'settings.prey_bin_cm') }} as length_cm,
        sum(prey.fish)::bigint as fish,
        {{ whole_sum('prey.fish * case when settings.first_age = 0 then 1 else shares.counted_share end') }}
            as fish_counted
    from {{ ref('int_measured_prey') }} as prey
    inner join {{ source('raw', 'consumption_settings') }} as settings on prey.stock = settings.stock
    left join {{ ref('stg_indices') }} as indices on prey.key_index_id = indices.index_id
    left join shares
        on
            prey.key_index_id = shares.index_id and prey.year = shares.year
            and shares.length_cm = {{ length_class('prey.length_cm', 'indices.length_bin_cm') }}
    group by all
)

select
    stock,
    year,
    length_cm,
    fish,
    fish::double / sum(fish) over (partition by stock, year) as share,
    fish_counted
from classes
