-- One row per stock, year, component and method of telling the species apart. Nominal catch is as recorded.
with by_basis as (
    select
        landings.stock,
        bases.basis,
        landings.year,
        'landings' as component,
        {{ on_basis(
            'bases.basis',
            'landings.landings_mt',
            'landings.landings_mt + landings.other_species_mt',
            '(landings.landings_mt + landings.other_species_mt) * coalesce(shares.share, case
                when landings.landings_mt + landings.other_species_mt = 0 then 0 end)'
        ) }} as catch_mt
    from {{ ref('landings') }} as landings
    inner join {{ source('raw', 'catch_bases') }} as bases on landings.stock = bases.stock
    left join {{ ref('int_depth_shares') }} as shares on landings.stock = shares.stock and landings.year = shares.year
    union all
    select
        stock,
        basis,
        year,
        'discards' as component,
        discards_mt as catch_mt
    from {{ ref('int_discard_totals') }}
    where gear is null
),

split as (
    select
        by_basis.*,
        case when by_basis.basis = 'mixed' and by_basis.catch_mt <> 0 then by_length.share else 1 end as share,
        case by_basis.basis when 'mixed' then by_length.is_hindcast when 'depth' then by_depth.is_hindcast end
            as is_hindcast
    from by_basis
    left join {{ ref('int_length_shares') }} as by_length
        on
            by_basis.stock = by_length.stock and by_basis.year = by_length.year
            and by_basis.component = by_length.component
    left join {{ ref('int_depth_shares') }} as by_depth
        on by_basis.stock = by_depth.stock and by_basis.year = by_depth.year
),

relative_variances as (
    {{ unit_variances(ref('int_catch_influences'), 'stock, basis, year, component', 'influence') }}
)

select
    stock,
    year,
    component,
    basis,
    replace(basis, 'mixed', 'length') as method,
    bases.is_used,
    split.catch_mt * split.share as catch_mt,
    sqrt(relative_variances.variance) as cv,
    coalesce(split.is_hindcast, false) as is_hindcast
from split
inner join {{ source('raw', 'catch_bases') }} as bases using (stock, basis)
left join relative_variances using (stock, basis, year, component)
