-- One row per stock, season, sex, size class and year: Fulton's K, in grams per cubic centimetre x 100.
with annual as (
    select
        fish.stock,
        fish.season,
        fish.sex,
        classes.size_class,
        fish.year,
        count(*) as fish,
        avg(1e5 * fish.weight_kg / power(fish.length_cm, 3)) as fulton_k
    from {{ ref('stock_specimens') }} as fish
    inner join {{ source('raw', 'condition_classes') }} as classes on fish.stock = classes.stock
    where fish.weight_kg is not null and {{ in_size_class('fish.length_cm', 'classes') }}
    group by all
)

select
    *,
    fulton_k - avg(fulton_k) over (partition by stock, season, sex, size_class) as anomaly
from annual
