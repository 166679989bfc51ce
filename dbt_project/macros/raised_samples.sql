{# Totals that are raised from the fishery's length samples, with their errors. See sampling_units.sql. #}

{#
    Annual totals of `amount` by `key`, as each sampling unit's part in the total and influence on it. `rows` are
    those of int_raised_samples, with the key and the amount. The units are the length samples (Cochran 1977, ratio
    estimator) and, for a split by length, those behind the survey's proportions.
#}
{% macro raised_influences(rows, key) -%}
    with by_sample as (
        select cell_id, sample_id, {{ key }}, sum(amount) as amount from {{ rows }} group by all
    ),

    by_cell as (
        select cell_id, {{ key }}, sum(amount) as amount from by_sample group by all
    ),

    by_group as (
        select stock, basis, year, half, component, group_cm, {{ key }}, sum(amount) as amount
        from {{ rows }}
        where basis = 'mixed'
        group by all
    )

    select
        pools.stock,
        pools.basis,
        pools.year,
        pools.component,
        by_cell.{{ key }},
        pools.sampling_unit,
        sum(by_sample.amount) as amount,
        sum(
            (coalesce(by_sample.amount, 0) - pools.share_of_pool * by_cell.amount)
            * {{ small_sample_factor('pools.samples') }}
        ) as influence
    from {{ ref('int_length_pools') }} as pools
    inner join by_cell on pools.cell_id = by_cell.cell_id
    left join by_sample
        on
            pools.cell_id = by_sample.cell_id and pools.sample_id = by_sample.sample_id
            and by_cell.{{ key }} is not distinct from by_sample.{{ key }}
    group by all
    union all
    select
        stock,
        by_group.basis,
        year,
        by_group.component,
        by_group.{{ key }},
        proportions.sampling_unit,
        null::double as amount,
        sum(by_group.amount * proportions.relative_influence) as influence
    from by_group
    inner join {{ ref('int_proportion_influences') }} as proportions using (stock, year, half, group_cm)
    group by stock, by_group.basis, year, by_group.component, by_group.{{ key }}, proportions.sampling_unit
{%- endmacro %}

{#
    The totals and CVs from such influences, with the error of the weight that the samples are raised to. The square
    of the sum is multiplied out, so that every length need not be paired with every observed trip.
#}
{% macro raised_totals(influences, key) -%}
    with by_unit as (
        select
            stock, basis, year, component, {{ key }}, sampling_unit, sum(amount) as amount, sum(influence) as influence
        from {{ influences }}
        group by all
    ),

    of_samples as (
        select
            stock,
            basis,
            year,
            component,
            by_unit.{{ key }},
            sum(by_unit.amount) as amount,
            sum(by_unit.influence * by_unit.influence) as variance,
            coalesce(sum(by_unit.influence * weights.raising_influence), 0) as covariance
        from by_unit
        left join {{ ref('int_catch_influences') }} as weights using (stock, basis, year, component, sampling_unit)
        group by all
    ),

    of_weights as (
        {{ unit_variances(ref('int_catch_influences'), 'stock, basis, year, component', 'raising_influence') }}
    )

    select
        stock,
        year,
        component,
        of_samples.{{ key }},
        of_samples.amount,
        -- Rounding can take a variance of 0 just below it.
        sqrt(abs(
            of_samples.variance / power(of_samples.amount, 2) + 2 * of_samples.covariance / of_samples.amount
            + coalesce(of_weights.variance, 0)
        )) as cv
    from of_samples
    left join of_weights using (stock, basis, year, component)
{%- endmacro %}
