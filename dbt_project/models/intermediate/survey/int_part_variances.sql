-- One row per year of a range of ages from survey records. A tow moves the estimate by its catch, by its lengths and
-- by the fish that it gives to the key. These are added before they are squared.
with parts as (
    select
        settings.*,
        years.year,
        years.time_of_year,
        years.is_weighed
    from {{ source('raw', 'index_parts') }} as settings
    inner join {{ ref('int_part_years') }} as years
        on settings.stock = years.stock and settings.index_name = years.index_name
    where settings.index_id is not null and years.per_tow is not null
),

used_keys as (
    select * from {{ ref('int_age_length_keys') }}
    where index_id in (select parts.index_id from parts)
),

-- What a fish, or a kg, of each length and age adds to the part.
worths as (
    select
        parts.stock,
        parts.index_name,
        index_id,
        year,
        parts.is_weighed,
        used_keys.length_cm,
        used_keys.age,
        used_keys.share,
        case
            when {{ in_age_range('used_keys.age', 'parts') }}
                then coalesce({{ grown_weight('used_keys.age', 'parts') }}, 1)
            else 0
        end as worth
    from parts
    inner join used_keys using (index_id, year)
),

measured as (
    select
        worths.stock,
        worths.index_name,
        lengths.tow_id,
        {% for name, factor in [('whole', 'worths.share'), ('part', 'worths.share * worths.worth')] %}
            sum(case when worths.is_weighed then lengths.weight_kg else lengths.number end * {{ factor }})
                as {{ name }}_measured,
        {% endfor %}
        worths.year
    from {{ ref('int_tow_lengths') }} as lengths
    inner join {{ ref('stg_indices') }} as indices on lengths.index_id = indices.index_id
    inner join worths
        on
            lengths.index_id = worths.index_id and lengths.year = worths.year
            and {{ length_class('lengths.length_cm', 'indices.length_bin_cm') }} = worths.length_cm
    where lengths.in_range
    group by worths.stock, worths.index_name, worths.year, lengths.tow_id
),

catches as (
    select
        index_id,
        tow_id,
        caught.weight_kg,
        caught.number,
        caught.winsorizing_factor,
        lent.kg_shift,
        lent.number_shift
    from {{ ref('int_tow_catch') }} as caught
    left join {{ ref('int_lent_lengths') }} as lent using (index_id, tow_id)
    where index_id in (select parts.index_id from parts)
),

tows as (
    select
        parts.stock,
        parts.index_name,
        parts.year,
        members.stratum,
        {{ tow_unit('members') }} as sampling_unit,
        strata.area_nmi2,
        case
            when catches.tow_id is null then 0
            when parts.is_weighed then catches.weight_kg
            else catches.number
        end as caught,
        coalesce(case when parts.is_weighed then catches.kg_shift else catches.number_shift end, 0) as shift,
        coalesce(measured.whole_measured * catches.winsorizing_factor, 0) as whole_measured,
        coalesce(measured.part_measured * catches.winsorizing_factor, 0) as part_measured
    from parts
    inner join {{ ref('stg_indices') }} as indices on parts.index_id = indices.index_id
    inner join {{ ref('int_frame_tows') }} as members
        on indices.frame_id = members.frame_id and parts.year = members.year
    inner join {{ ref('int_frame_strata') }} as strata
        on members.frame_id = strata.frame_id and members.stratum = strata.stratum
    left join catches on parts.index_id = catches.index_id and members.tow_id = catches.tow_id
    left join measured
        on parts.stock = measured.stock and parts.index_name = measured.index_name and members.tow_id = measured.tow_id
),

in_strata as (
    select
        *,
        area_nmi2 / count(*) over in_stratum as tow_area,
        sum(part_measured) over in_stratum / nullif(sum(whole_measured) over in_stratum, 0) as stratum_ratio,
        sum(caught) over in_stratum / nullif(sum(whole_measured) over in_stratum, 0) as stratum_raising
    from tows
    where caught is not null
    window in_stratum as (partition by stock, index_name, year, stratum)
),

-- Strata with no lengths follow the rest of the survey.
in_surveys as (
    select
        *,
        {% for name, factor in [('survey_ratio', 'stratum_ratio'), ('survey_raising', '1')] %}
            sum(tow_area * caught * {{ factor }}) over in_survey
            / nullif(sum(case when stratum_ratio is not null then tow_area * caught end) over in_survey, 0)
                as {{ name }},
        {% endfor %}
        tow_area / sum(tow_area) over in_survey as tow_weight
    from in_strata
    window in_survey as (partition by stock, index_name, year)
),

linearised as (
    select
        *,
        caught + shift as linear_whole,
        (caught + shift) * survey_ratio + survey_raising * coalesce(
            (caught + shift) * (stratum_ratio - survey_ratio)
            + stratum_raising * (part_measured - stratum_ratio * whole_measured),
            0
        ) as linear_part
    from in_surveys
),

from_tows as (
    select
        stock,
        index_name,
        year,
        sampling_unit,
        {% for name in ['part', 'whole'] %}
            tow_weight * (linear_{{ name }} - avg(linear_{{ name }}) over in_stratum)
            * {{ small_sample_factor('count(*) over in_stratum') }} as {{ name }}_influence,
        {% endfor %}
        survey_ratio
    from linearised
    window in_stratum as (partition by stock, index_name, year, stratum)
),

on_keys as (
    {{ key_influences('used_keys') }}
),

influences as (
    select stock, index_name, year, sampling_unit, part_influence as influence from from_tows  -- noqa: LT09
    union all
    select
        worths.stock,
        worths.index_name,
        year,
        on_keys.sampling_unit,
        on_keys.influence * worths.worth
        * case when worths.is_weighed then lengths.kg_per_tow else lengths.number_per_tow end as influence
    from worths
    inner join on_keys using (index_id, year, length_cm, age)
    inner join {{ ref('int_length_composition') }} as lengths using (index_id, year, length_cm)
),

variances as (
    {{ unit_variances('influences', 'stock, index_name, year', 'influence') }}
),

wholes as (
    select
        stock,
        index_name,
        year,
        min(survey_ratio) as survey_ratio,
        coalesce(sum(whole_influence * whole_influence), 0) as own_variance
    from from_tows
    group by stock, index_name, year
)

-- What the whole index borrows for its strata of one tow, the part takes in proportion.
select
    stock,
    index_name,
    year,
    coalesce(variances.variance, 0) + coalesce(
        power(wholes.survey_ratio, 2) * greatest(
            power(case when parts.is_weighed then means.kg_per_tow_se else means.number_per_tow_se end, 2)
            - wholes.own_variance,
            0
        ),
        0
    ) as variance
from parts
inner join variances using (stock, index_name, year)
inner join wholes using (stock, index_name, year)
inner join {{ ref('int_stratified_means') }} as means using (index_id, year)
