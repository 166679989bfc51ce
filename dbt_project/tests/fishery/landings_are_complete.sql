{{ config(severity='warn') }}

{% set gaps = {
    'weight_kg is null': 'no weight, and left out',
    "area = 'unknown' and has_areas": 'no area, and left out of the stock',
    'month is null': 'no month. They count in the annual totals',
} %}

with landed as (
    select
        landings.*,
        codes.stock,
        fisheries.has_areas
    from {{ ref('stg_landings') }} as landings
    inner join {{ ref('stg_species_codes') }} as codes
        on landings.species = codes.species and codes.source = 'landings' and codes.role <> 'target'
    inner join {{ source('raw', 'fisheries') }} as fisheries on codes.stock = fisheries.stock
),

incomplete as (
    {% for condition, gap in gaps.items() %}
        select
            {{ first_place() }},
            stock,
            '{{ gap }}' as gap,
            {{ counted('count(*)', 'row') }} as row_count
        from landed
        where {{ condition }}
        group by stock
        {% if not loop.last %}
            union all
        {% endif %}
    {% endfor %}
)

select {{ finding("landings of {stock} with {gap} ({row_count}).", stock='stock') }}
from incomplete
