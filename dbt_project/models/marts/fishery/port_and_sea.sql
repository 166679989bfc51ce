-- One row per stock, year, period and region with landed fish measured both in port and at sea (Helser and Mayo 1994).
-- A trip that was sampled in both places is one unit of the difference's variance.
{% set cell = 'stock, year, period, region' %}

with samples as (
    select
        {{ cell }},
        sampled_at,
        sampling_unit,
        sum(number) as sample_fish,
        sum(number * length_cm) as sample_cm,
        count(*) over place as samples,
        sum(sum(number)) over place as fish,
        sum(sum(number * length_cm)) over place / sum(sum(number)) over place as mean_cm
    from {{ ref('int_compared_lengths') }}
    group by {{ cell }}, sampled_at, sampling_unit
    window place as (partition by {{ cell }}, sampled_at)
),

influences as (
    select
        *,
        case when sampled_at = 'sea' then 1 else -1 end
        * (sample_cm - mean_cm * sample_fish) / fish * {{ small_sample_factor('samples') }} as influence_cm
    from samples
),

variances as (
    {{ unit_variances('influences', cell, 'influence_cm') }}
),

places as (
    select
        {% for column in ['samples', 'fish', 'mean_cm'] %}
            {% for place in ['port', 'sea'] %}
                min({{ column }}) filter (where sampled_at = '{{ place }}') as {{ place }}_{{ column }},
            {% endfor %}
        {% endfor %}
        {{ cell }}
    from samples
    group by {{ cell }}
),

cumulative as (
    select
        {{ cell }},
        sum(sea_share - port_share) over (partition by {{ cell }} order by length_cm) as gap
    from {{ ref('port_and_sea_lengths') }}
),

gaps as (
    select
        {{ cell }},
        max(abs(gap)) as largest_gap
    from cumulative
    group by all
)

select
    {{ cell }},
    places.port_samples,
    places.sea_samples,
    places.port_fish,
    places.sea_fish,
    places.port_mean_cm,
    places.sea_mean_cm,
    places.sea_mean_cm - places.port_mean_cm as difference_cm,
    case when least(places.port_samples, places.sea_samples) > 1 then sqrt(variances.variance) end as difference_cm_se,
    gaps.largest_gap
from places
inner join variances using ({{ cell }})
inner join gaps using ({{ cell }})
