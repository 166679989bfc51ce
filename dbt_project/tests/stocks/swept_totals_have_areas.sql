-- Strata of equal weight give a mean, but no total.
with unfounded as (
    select distinct
        indices.source_file,
        indices.setting
    from {{ ref('stg_indices') }} as indices
    inner join {{ ref('int_frame_strata') }} as strata on indices.frame_id = strata.frame_id
    where strata.equal_weights and indices.swept_area_nmi2 is not null
)

select {{ finding("{setting}: a swept-area total needs the areas of the strata. Add them to survey_strata, or remove
    the swept area here.", row='null') }}
from unfounded
