-- One row per frame and year that was surveyed.
with years as (
    select
        frame_id,
        year,
        median(time_of_year) as time_of_year
    from {{ ref('int_frame_tows') }}
    group by frame_id, year
),

-- Outside the years of its design, a stratum counts only if it was sampled.
frame_areas as (
    select
        years.frame_id,
        years.year,
        sum(strata.area_nmi2) as area_nmi2,
        min(years.time_of_year) as time_of_year
    from years
    inner join {{ ref('int_frame_strata') }} as strata on years.frame_id = strata.frame_id
    left join {{ ref('int_frame_design') }} as sampled
        on years.frame_id = sampled.frame_id and years.year = sampled.year and strata.stratum = sampled.stratum
    where
        sampled.stratum is not null
        or years.year between coalesce(strata.first_year, 0) and coalesce(strata.last_year, 9999)
    group by years.frame_id, years.year
)

select
    design.frame_id,
    design.year,
    sum(design.tows)::bigint as tows,
    count(*) as strata,
    count(*) filter (where design.tows = 1) as single_tow_strata,
    coalesce(sum(power(design.area_nmi2, 2)) filter (where design.tows = 1), 0) as single_tow_squared_area,
    sum(design.area_nmi2) as area_nmi2,
    bool_or(design.equal_weights) as equal_weights,
    -- Sums in another order can differ in the last digit, which must not read as a stratum missed.
    round(sum(design.area_nmi2) / min(frame_areas.area_nmi2), 12) as area_sampled_fraction,
    min(frame_areas.time_of_year) as time_of_year
from {{ ref('int_frame_design') }} as design
inner join frame_areas on design.frame_id = frame_areas.frame_id and design.year = frame_areas.year
group by design.frame_id, design.year
