-- One row per stock, index and year: how much of the catch each rule of the age-length key served.
with rules as (
    select distinct
        index_id,
        year,
        length_cm,
        rule
    from {{ ref('int_age_length_keys') }}
),

shares as (
    select
        index_id,
        {% for rule in ['key', 'nearest length', 'all years', 'unknown'] %}
            sum(case when coalesce(rules.rule, 'unknown') = '{{ rule }}' then lengths.number_per_tow else 0 end)
            / nullif(sum(lengths.number_per_tow), 0) as {{ rule | replace(' ', '_') }}_share,
        {% endfor %}
        year
    from {{ ref('int_length_composition') }} as lengths
    left join rules using (index_id, year, length_cm)
    group by index_id, year
),

sources as (
    select
        key_years.index_id,
        key_years.year,
        min(key_years.key_year) as first_key_year,
        max(key_years.key_year) as last_key_year,
        count(fish.age) as fish_aged,
        count(distinct fish.tow_id) filter (where fish.age is not null) as tows_aged
    from {{ ref('int_age_key_years') }} as key_years
    inner join {{ ref('int_index_specimens') }} as fish
        on key_years.index_id = fish.index_id and key_years.key_year = fish.year
    group by key_years.index_id, key_years.year
)

select
    indices.stock,
    indices.index_name,
    year,
    sources.first_key_year,
    sources.last_key_year,
    coalesce(sources.fish_aged, 0) as fish_aged,
    coalesce(sources.tows_aged, 0) as tows_aged,
    shares.key_share,
    shares.nearest_length_share,
    shares.all_years_share,
    shares.unknown_share
from shares
inner join {{ source('raw', 'age_settings') }} using (index_id)
inner join {{ ref('stg_indices') }} as indices using (index_id)
left join sources using (index_id, year)
