-- One row per frame, year and sampled stratum.
with tow_counts as (
    select
        frame_id,
        year,
        stratum,
        count(*) as tows
    from {{ ref('int_frame_tows') }}
    group by frame_id, year, stratum
)

select
    tow_counts.frame_id,
    tow_counts.year,
    tow_counts.stratum,
    strata.area_nmi2,
    strata.equal_weights,
    tow_counts.tows
from tow_counts
inner join {{ ref('int_frame_strata') }} as strata using (frame_id, stratum)
