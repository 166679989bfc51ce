{{ config(severity='warn') }}

with variants as (
    select
        {{ first_place('stomachs') }},
        codes.stock,
        stomachs.prey
    from {{ ref('stg_stomachs') }} as stomachs
    inner join {{ ref('stg_species_codes') }} as codes
        on codes.source = 'stomachs' and left(stomachs.prey, length(codes.species) + 1) = codes.species || ' '
    where
        not exists (
            select 1 from {{ ref('stg_species_codes') }} as listed
            where listed.stock = codes.stock and listed.source = 'stomachs' and listed.species = stomachs.prey
        )
    group by all
)

select {{ finding("prey {prey} is not counted as {stock}. To count it, list it under species_codes.stomachs.",
    stock='stock') }}
from variants
