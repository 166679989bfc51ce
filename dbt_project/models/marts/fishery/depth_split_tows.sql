-- One row per stock with a species split and survey tow that caught either species: the input of the depth fit.
with members as (
    select distinct
        fisheries.stock,
        indices.species,
        {{ code('fisheries.other_species') }} as other_species,
        tows.survey,
        tows.tow_id,
        tows.stratum,
        tows.effort
    from {{ source('raw', 'fisheries') }} as fisheries
    inner join {{ ref('stg_indices') }} as indices on fisheries.stock = indices.stock and not indices.of_predator
    inner join {{ ref('int_frame_tows') }} as tows on indices.frame_id = tows.frame_id
    where {{ code('fisheries.other_species') }} <> indices.species
),

stratum_groups as (
    select
        members.stock,
        members.stratum,
        min(entries.label) as stratum_group
    from members
    inner join {{ ref('stg_fishery_entries') }} as entries
        on members.stock = entries.stock and {{ entry_names('entries', 'members.stratum') }}
    where entries.list = 'species_split.stratum_groups'
    group by all
)

select
    members.stock,
    tows.year,
    tow_id,
    tows.depth_m,
    {% for name, sign in [('species_kg', '='), ('other_kg', '<>')] %}
        {{ whole_sum('case when caught.species ' ~ sign ~ ' members.species then caught.weight_kg else 0 end') }}
        / members.effort as {{ name }},
    {% endfor %}
    survey,
    tows.season,
    members.stratum,
    stratum_groups.stratum_group
from members
inner join {{ ref('stg_survey_tows') }} as tows using (survey, tow_id)
inner join {{ ref('stg_survey_catch') }} as caught using (survey, tow_id)
left join stratum_groups on members.stock = stratum_groups.stock and members.stratum = stratum_groups.stratum
where caught.species in (members.species, members.other_species)
group by
    members.stock, tows.year, survey, tow_id, tows.depth_m, members.effort, tows.season, members.stratum,
    stratum_groups.stratum_group
