-- One row per stock and input file that its estimates draw on.
with survey_files as (
    {% for table in ['survey_strata', 'survey_tows', 'survey_catch', 'survey_lengths', 'specimens',
        'calibrations', 'length_weight'] %}
        select distinct
            survey,
            source_file
        from {{ ref('stg_' ~ table) }}
        {% if not loop.last %}
            union distinct
        {% endif %}
    {% endfor %}
)

select distinct
    indices.stock,
    survey_files.source_file
from {{ ref('stg_indices') }} as indices
inner join {{ ref('stg_frames') }} as frames on indices.frame_id = frames.frame_id
inner join survey_files on frames.survey = survey_files.survey
{% for table in ['catch_series', 'catch_at_age', 'index_series', 'index_at_age', 'predator_abundance',
    'natural_mortality_at_age'] %}
    union distinct
    select
        stock,
        source_file
    from {{ ref('stg_' ~ table) }}
{% endfor %}
{% for table, users in [
    ('landings', ref('landings')),
    ('landings', source('raw', 'discard_settings')),
    ('observer_catch', source('raw', 'discard_settings')),
    ('fishery_lengths', source('raw', 'half_years')),
    ('fishery_lengths', source('raw', 'length_comparisons')),
    ('stomachs', source('raw', 'consumption_settings')),
] %}
    union distinct
    select
        users.stock,
        files.source_file
    from {{ users }} as users
    cross join (select distinct source_file from {{ ref('stg_' ~ table) }}) as files  -- noqa: ST05
{% endfor %}
