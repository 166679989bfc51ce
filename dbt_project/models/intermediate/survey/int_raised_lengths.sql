-- One row per tow, species and length: the measured fish, raised to the tow's count.
with measured as (
    select * from {{ ref('stg_survey_lengths') }}
    where
        length_cm > 0 and number > 0
        and species in (
            select indices.species from {{ ref('stg_indices') }} as indices
            union distinct
            select {{ code('splits.other_species') }} as species from {{ source('raw', 'length_splits') }} as splits
        )
),

samples as (
    select
        survey,
        tow_id,
        species,
        sex,
        sum(number) as fish_measured
    from measured
    group by survey, tow_id, species, sex
),

counts as (
    select caught.* from {{ ref('stg_survey_catch') }} as caught
    where exists (
        select 1 from samples
        where samples.survey = caught.survey and samples.tow_id = caught.tow_id and samples.species = caught.species
    )
),

-- Sexes are raised apart only where each has both a count and a sample.
factors as (
    select
        survey,
        tow_id,
        species,
        sex,
        case
            when bool_and(counts.number is not null and samples.fish_measured is not null) over tow
                then counts.number / samples.fish_measured
            else sum(counts.number) over tow / sum(samples.fish_measured) over tow
        end as raising
    from samples
    full outer join counts using (survey, tow_id, species, sex)
    window tow as (partition by survey, tow_id, species)
)

select
    survey,
    tow_id,
    species,
    measured.length_cm,
    sum(measured.number * coalesce(factors.raising, 1)) as number
from measured
inner join factors using (survey, tow_id, species, sex)
where coalesce(factors.raising, 1) > 0
group by survey, tow_id, species, measured.length_cm
