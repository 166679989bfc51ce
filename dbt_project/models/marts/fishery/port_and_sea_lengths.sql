-- One row per stock, year, period, region and length: its share of the landed fish measured in port, and at sea.
with fish as (
    select
        stock,
        year,
        period,
        region,
        class_cm as length_cm,
        sum(case when sampled_at = 'port' then number else 0 end) as in_port,
        sum(case when sampled_at = 'sea' then number else 0 end) as at_sea
    from {{ ref('int_compared_lengths') }}
    group by stock, year, period, region, class_cm
)

select
    stock,
    year,
    period,
    region,
    length_cm,
    in_port / sum(in_port) over cell as port_share,
    at_sea / sum(at_sea) over cell as sea_share
from fish
window cell as (partition by stock, year, period, region)
