{{ config(severity='warn') }}

with classes as (
    select
        stock,
        predator,
        min(size_class) <> 'all sizes' as has_sizes
    from {{ ref('stg_predator_classes') }}
    group by stock, predator
),

unusable as (
    select
        {{ first_place('stomachs') }},
        stock,
        case
            when stomachs.contents_g is null then 'were blown or have a prey with no weight'
            else 'have no predator length for their size class'
        end as cause,
        count(*) as stomach_count
    from {{ ref('int_stomachs') }} as stomachs
    inner join classes using (stock, predator)
    where stomachs.contents_g is null or (classes.has_sizes and stomachs.predator_length_cm is null)
    group by all
)

select {{ finding("stomachs that {cause} are left out of the consumption of {stock} ({stomach_count}).",
    stock='stock') }}
from unusable
