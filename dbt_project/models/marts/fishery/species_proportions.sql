-- One row per stock, year, half and length group: the stock's share of the two species in the survey (NEFSC 2011).
with variances as (
    {{ unit_variances(ref('int_proportion_influences'), 'stock, year, half, group_cm', 'influence') }}
)

select
    stock,
    year,
    half,
    group_cm,
    proportions.proportion,
    sqrt(variances.variance) as proportion_se,
    proportions.tows,
    proportions.rule
from {{ ref('int_species_proportions') }} as proportions
left join variances using (stock, year, half, group_cm)
