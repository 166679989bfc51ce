-- A tow must lie in one stratum at most.
with strata as (
    select * from {{ ref('stg_survey_strata') }}
),

faults as (
    select
        later.source_file,
        later.source_row,
        later.stratum_label,
        'overlaps stratum ' || earlier.stratum_label || '. Move a bound, so that no tow can lie in both' as fault
    from strata as later
    inner join strata as earlier on later.survey = earlier.survey and later.stratum > earlier.stratum
    where
        later.is_box and earlier.is_box
        {% for low, high in [('lat_from', 'lat_below'), ('depth_from_m', 'depth_below_m')] %}
            and coalesce(later.{{ low }} < earlier.{{ high }}, true)
            and coalesce(earlier.{{ low }} < later.{{ high }}, true)
        {% endfor %}
    union all
    select
        source_file,
        source_row,
        stratum_label,
        'holds nothing. Give the southern and the shallower bound first' as fault
    from strata
    where lat_from >= lat_below or depth_from_m >= depth_below_m
    union all
    select
        source_file,
        source_row,
        stratum_label,
        'has a bound that is no latitude or depth. Use decimal degrees and metres' as fault
    from strata
    where greatest(abs(lat_from), abs(lat_below)) > 90 or greatest(depth_from_m, depth_below_m) > 1e6
    union all
    select
        source_file,
        source_row,
        stratum_label,
        'has no bounds, but other strata of its survey are boxes. Give it bounds, or remove it' as fault
    from strata
    where
        not is_box and survey in (
            select boxes.survey from strata as boxes
            where boxes.is_box
        )
)

select {{ finding("stratum {stratum_label} {fault}.") }}
from faults
