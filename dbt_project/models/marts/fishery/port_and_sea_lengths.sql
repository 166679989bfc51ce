-- One row per stock, year, period, region and length: its share of the landed fish measured in port, and of those at sea.
select
    stock,
    year,
    period,
    region,
    class_cm as length_cm,
    {% for place in ['port', 'sea'] %}
        {% set fish = "sum(case when sampled_at = '" ~ place ~ "' then number else 0 end)" %}
        {{ fish }} / sum({{ fish }}) over cell as {{ place }}_share{{ ',' if not loop.last }}
    {% endfor %}
from {{ ref('int_compared_lengths') }}
group by stock, year, period, region, class_cm
window cell as (partition by stock, year, period, region)
