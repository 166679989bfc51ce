-- One row per stock, year and length class of the prey that were measured.
with classes as (
    select
        stock,
        prey.year,
        {{ length_class('prey.length_cm', 'settings.prey_bin_cm') }} as length_cm,
        sum(prey.fish)::bigint as fish
    from {{ ref('int_measured_prey') }} as prey
    inner join {{ source('raw', 'consumption_settings') }} as settings using (stock)
    group by all
)

select
    *,
    fish::double / sum(fish) over (partition by stock, year) as share
from classes
