{{ config(severity='warn') }}

with thin as (
    select
        stock,
        case
            when rule = 'unknown'
                then
                    'no ratio, so those years’ discards and total catch are unknown. Set discards.years, gears, '
                    || 'pooling or hindcast, or supply them in catch_series'
            else 'too few observed trips, and a ratio imputed by pooling'
        end as outcome,
        {{ counted('count(*)', 'cell') }} as cell_count,
        {{ years_in_words('year') }} as years,
        {{ listed('gear') }} as gears
    from {{ ref('discard_cells') }} as cells
    where
        rule not in ('observed', 'hindcast')
        and not exists (
            select 1 from {{ ref('catch_by_component') }} as parts
            where
                parts.stock = cells.stock and parts.year = cells.year and parts.component = 'discards'
                and parts.source = 'series'
        )
    group by all
)

select {{ finding("discards: {cell_count} (gear {gears}; {years}) with {outcome}.", row='null', stock='stock') }}
from thin
inner join {{ ref('stg_stocks') }} using (stock)
