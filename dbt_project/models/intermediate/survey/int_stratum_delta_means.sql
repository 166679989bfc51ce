-- One row per index, year, stratum and measure with a positive catch: the delta mean (Pennington 1983).
with positives as (
    {% for measure, column in [('kg', 'weight_kg'), ('number', 'number')] %}
        select
            index_id,
            year,
            stratum,
            '{{ measure }}' as measure,
            means.area_nmi2,
            means.{{ measure }}_tows::double as n,
            count(*)::double as m,
            avg(ln(catches.{{ column }})) as log_mean,
            coalesce(var_samp(ln(catches.{{ column }})), 0) as log_variance
        from {{ ref('int_tow_catch') }} as catches
        inner join {{ ref('int_stratum_means') }} as means using (index_id, year, stratum)
        where catches.{{ column }} > 0
        group by index_id, year, stratum, means.area_nmi2, means.{{ measure }}_tows
        {% if not loop.last %}
            union all
        {% endif %}
    {% endfor %}
),

series as (
    select
        *,
        -- sqlfluff cannot parse a lambda with two arguments.
        case when m > 1 then {{ finney_g('m', 'log_variance / 2') }} else 1 end as g_mean,  -- noqa
        case when m > 1 then {{ finney_g('m', 'log_variance * (m - 2) / (m - 1)') }} else 1 end as g_square
    from positives
)

select
    index_id,
    year,
    stratum,
    measure,
    area_nmi2,
    m / n * exp(log_mean) * g_mean as delta_mean,
    case
        when n > 1
            then greatest(m / n * exp(2 * log_mean) * (m / n * power(g_mean, 2) - (m - 1) / (n - 1) * g_square), 0)
    end as delta_variance
from series
