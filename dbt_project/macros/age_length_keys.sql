{#
    The share of each age at each length, for `needed` (index_id, year, length_cm).
    A length takes, in this order: the fish of its own class in the year's key; those of the nearest class within
    gap_cm; those of the nearest class in all years. Classes equally near are pooled.
    `specimens` and `key_years` give other fish and years than the index's own.
#}
{% macro age_length_keys(needed, specimens=none, key_years=none) %}
{% set specimens = specimens or ref('int_index_specimens') %}
{% set key_years = key_years or ref('int_age_key_years') %}
with aged as (
    select
        fish.index_id,
        fish.year,
        fish.length_class,
        case when fish.age > settings.plus_age then settings.plus_age else fish.age end as age,
        settings.gap_cm,
        count(*) as fish
    from {{ specimens }} as fish
    inner join {{ source('raw', 'age_settings') }} as settings on fish.index_id = settings.index_id
    where fish.age is not null
    group by all
),

needed as (
    select * from {{ needed }} as lengths
    where exists (
        select 1 from {{ key_years }} as key_years
        where key_years.index_id = lengths.index_id and key_years.year = lengths.year
    )
),

from_key as (
    select
        needed.*,
        aged.age,
        aged.fish,
        round(abs(aged.length_class - needed.length_cm), 6) as distance_cm,
        case when aged.length_class = needed.length_cm then 'key' else 'nearest length' end as rule
    from needed
    inner join {{ key_years }} as key_years
        on needed.index_id = key_years.index_id and needed.year = key_years.year
    inner join aged on needed.index_id = aged.index_id and key_years.key_year = aged.year
    where abs(aged.length_class - needed.length_cm) <= aged.gap_cm + 1e-9
    qualify rank() over (
        partition by needed.index_id, needed.year, needed.length_cm
        order by round(abs(aged.length_class - needed.length_cm), 6)
    ) = 1
),

all_years as (
    select index_id, length_class, age, sum(fish) as fish
    from aged
    group by index_id, length_class, age
),

from_all_years as (
    select
        needed.*,
        all_years.age,
        all_years.fish,
        round(abs(all_years.length_class - needed.length_cm), 6) as distance_cm,
        'all years' as rule
    from needed
    inner join all_years on needed.index_id = all_years.index_id
    where not exists (
        select 1 from from_key
        where
            from_key.index_id = needed.index_id and from_key.year = needed.year
            and from_key.length_cm = needed.length_cm
    )
    qualify rank() over (
        partition by needed.index_id, needed.year, needed.length_cm
        order by round(abs(all_years.length_class - needed.length_cm), 6)
    ) = 1
)

select
    index_id,
    year,
    length_cm,
    age,
    rule,
    distance_cm,
    sum(fish)::bigint as fish,
    sum(fish)::double / sum(sum(fish)) over (partition by index_id, year, length_cm) as share
from (select * from from_key union all select * from from_all_years) as chosen
group by index_id, year, length_cm, age, rule, distance_cm
{% endmacro %}

{#
    Each sampling unit's influence on the shares of `keys`, which the macro above made. The unit is the tow. Where all
    the aged fish of a length come from one tow, it is the fish, which gives the binomial variance.
#}
{% macro key_influences(keys, specimens=none, key_years=none) %}
{% set specimens = specimens or ref('int_index_specimens') %}
{% set key_years = key_years or ref('int_age_key_years') %}
with lenders as (
    select distinct
        shares.index_id,
        shares.year,
        shares.length_cm,
        shares.rule,
        round(shares.length_cm + sides.side * shares.distance_cm, 6) as length_class
    from {{ keys }} as shares
    cross join (values (-1), (1)) as sides (side)
),

lender_years as (
    select index_id, year, lenders.length_cm, lenders.length_class, key_years.key_year
    from lenders
    inner join {{ key_years }} as key_years using (index_id, year)
    where lenders.rule <> 'all years'
    union all
    select index_id, lenders.year, lenders.length_cm, lenders.length_class, all_years.key_year
    from lenders
    inner join (select distinct index_id, year as key_year from {{ specimens }}) as all_years
        using (index_id)
    where lenders.rule = 'all years'
),

aged as (
    select
        lenders.index_id,
        lenders.year,
        lenders.length_cm,
        case when fish.age > settings.plus_age then settings.plus_age else fish.age end as age,
        fish.sampling_unit as tow,
        'fish ' || fish.source_file || ' ' || fish.source_row::string || ' ' || fish.fish_of_row::string as specimen,
        min(fish.sampling_unit) over at_length = max(fish.sampling_unit) over at_length as is_one_tow
    from lender_years as lenders
    inner join {{ specimens }} as fish
        on
            lenders.index_id = fish.index_id and lenders.key_year = fish.year
            and lenders.length_class = fish.length_class
    inner join {{ source('raw', 'age_settings') }} as settings on lenders.index_id = settings.index_id
    where fish.age is not null
    window at_length as (partition by lenders.index_id, lenders.year, lenders.length_cm)
),

residuals as (
    select
        index_id,
        year,
        length_cm,
        shares.age,
        aged.is_one_tow,
        case when aged.is_one_tow then aged.specimen else aged.tow end as sampling_unit,
        sum((aged.age = shares.age)::integer - shares.share) as residual,
        count(*) as fish
    from aged
    inner join {{ keys }} as shares using (index_id, year, length_cm)
    group by all
)

select
    index_id,
    year,
    length_cm,
    age,
    sampling_unit,
    residual / sum(fish) over in_key
    * case when is_one_tow then 1 else {{ small_sample_factor('count(*) over in_key') }} end as influence
from residuals
window in_key as (partition by index_id, year, length_cm, age)
{% endmacro %}
