-- One row per species proportion and sampling unit. A survey's own proportion varies between the tows of each stratum.
-- A borrowed one varies between the years that lend it, or between the tows if there is only one such year.
with residuals as (
    select
        *,
        (own - mixed * sum(own) over in_group / sum(mixed) over in_group) / sum(mixed) over in_group as residual
    from {{ ref('int_split_tows') }}
    window in_group as (partition by stock, year, half, group_cm)
),

strata as (
    select
        residuals.stock,
        residuals.half,
        residuals.group_cm,
        frame_id,
        year,
        stratum,
        design.tows,
        sum(residuals.residual) / design.tows as mean_residual
    from residuals
    inner join {{ ref('int_frame_design') }} as design using (frame_id, year, stratum)
    group by residuals.stock, residuals.half, residuals.group_cm, frame_id, year, stratum, design.tows
),

all_tows as (
    select
        strata.*,
        {{ tow_unit('members') }} as sampling_unit
    from strata
    inner join {{ ref('int_frame_tows') }} as members using (frame_id, year, stratum)
),

of_tows as (
    select
        stock,
        year,
        half,
        group_cm,
        sampling_unit,
        (coalesce(residuals.residual, 0) - all_tows.mean_residual)
        * coalesce({{ small_sample_factor('all_tows.tows') }}, 0) as influence
    from all_tows
    left join residuals using (stock, year, half, group_cm, sampling_unit)
),

lenders as (
    select
        *,
        count(*) over all_years as years,
        avg(proportion) over all_years as mean_proportion
    from {{ ref('int_species_proportions') }}
    where rule = 'survey'
    window all_years as (partition by stock, half, group_cm)
),

lent as (
    select
        stock,
        half,
        group_cm as lender_cm,
        {{ year_unit('year') }} as sampling_unit,
        {{ between_years('proportion', 'mean_proportion', 'years') }} as influence
    from lenders
    where years > 1
    union all
    select
        stock,
        half,
        group_cm as lender_cm,
        of_tows.sampling_unit,
        of_tows.influence
    from lenders
    inner join of_tows using (stock, year, half, group_cm)
    where lenders.years = 1
),

influences as (
    select * from of_tows
    union all
    select
        stock,
        borrowers.year,
        half,
        borrowers.group_cm,
        lent.sampling_unit,
        lent.influence
    from {{ ref('int_species_proportions') }} as borrowers
    inner join lent using (stock, half, lender_cm)
    where borrowers.rule = 'all years'
)

select
    influences.*,
    influences.influence / nullif(proportions.proportion, 0) as relative_influence
from influences
inner join {{ ref('int_species_proportions') }} as proportions using (stock, year, half, group_cm)
