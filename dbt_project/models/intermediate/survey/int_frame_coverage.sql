-- One row per frame and year that was surveyed.
with frame_areas as (
    select
        frame_id,
        sum(area_nmi2) as area_nmi2
    from {{ ref('int_frame_strata') }}
    group by frame_id
)

select
    design.frame_id,
    design.year,
    sum(design.tows)::bigint as tows,
    count(*) as strata,
    count(*) filter (where design.tows = 1) as single_tow_strata,
    coalesce(sum(power(design.area_nmi2, 2)) filter (where design.tows = 1), 0) as single_tow_squared_area,
    sum(design.area_nmi2) as area_nmi2,
    -- Sums in another order can differ in the last digit, which must not read as a stratum missed.
    round(sum(design.area_nmi2) / min(frame_areas.area_nmi2), 12) as area_sampled_fraction
from {{ ref('int_frame_design') }} as design
inner join frame_areas on design.frame_id = frame_areas.frame_id
group by design.frame_id, design.year
