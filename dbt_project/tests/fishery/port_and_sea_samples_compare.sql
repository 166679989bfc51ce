{{ config(severity='warn') }}

with graded as (
    select
        stock,
        year
    from {{ ref('int_compared_lengths') }}
    where sampled_at = 'port'
    group by stock, year, period, region
    having count(distinct category) > 1
),

doubts as (
    select
        stock,
        'samples of landed fish whose sampled_at is neither port nor sea are left out ('
        || count(distinct samples.sampling_unit)::string || ')' as doubt
    from {{ ref('int_length_samples') }} as samples
    inner join {{ source('raw', 'length_comparisons') }} using (stock)
    where
        samples.basis = 'nominal' and samples.component = 'landings'
        and coalesce(samples.sampled_at, '') not in ('port', 'sea')
    group by stock
    union all
    select
        stock,
        'no period and region has landed fish measured both in port and at sea' as doubt
    from {{ source('raw', 'length_comparisons') }}
    where stock not in (select compared.stock from {{ ref('int_compared_lengths') }} as compared)
    union all
    select
        stock,
        'port samples of several market categories are added as measured (' || {{ years_in_words('year') }}
        || '), so a difference may come from how the categories were sampled' as doubt
    from graded
    group by stock
)

select {{ finding("port_and_sea: {doubt}.", row='null', stock='stock') }}
from doubts
inner join {{ ref('stg_stocks') }} using (stock)
