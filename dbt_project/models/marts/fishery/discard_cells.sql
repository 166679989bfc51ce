-- One row per stock and cell: its ratio, and the rule by which it got it.
select
    stock,
    year,
    period,
    region,
    gear,
    mesh_class,
    rule,
    pooled_trips,
    trips,
    effort,
    ratio,
    mortality,
    discarded_mt * mortality as discards_mt
from {{ ref('int_cell_discards') }}
where basis = 'nominal'
