{{ config(severity='warn') }}

{% set gaps = {
    'consumption_mt is null': 'is unknown, for lack of a survey, stomachs, temperatures or a supplied abundance',
    "diet_rule <> 'sampled' and abundance > 0": 'uses the diet of other years or seasons, for lack of stomachs',
    'area_sampled_fraction < 1 and not is_supplied': 'leaves out the predators of unsampled strata',
    'temperature_filled': 'uses the mean temperature of the other years',
} %}

{% set gaps_in_ages = {
    'all_ages_mt > 0 and counted_share is null': 'is unknown from first_age on, for lack of prey lengths or a key',
    'has_borrowed_lengths': 'leaves out young prey by the lengths of other years or seasons, for lack of measured prey',
} %}

with gaps as (
    {% for condition, gap in (gaps.items() | list) + (gaps_in_ages.items() | list) %}
        select
            stock,
            '{{ gap }}' as gap,
            {{ listed('predator') }} as predators,
            {{ years_in_words('year') }} as years
        from {{ ref('consumption_by_season' if condition in gaps else 'int_counted_consumption') }}
        where {{ condition }}
        group by stock
        union all
    {% endfor %}
    select
        stock,
        'weights some tows by their stomachs, because their catch has no count' as gap,
        {{ listed('predator') }} as predators,
        {{ years_in_words('year') }} as years
    from {{ ref('int_diet_tows') }}
    where not is_counted
    group by stock
)

select {{ finding("consumption by predator {predators} in {years} {gap}.", row='null', stock='stock') }}
from gaps
inner join {{ ref('stg_stocks') }} using (stock)
