-- One row per index, tow and length, per standard tow and calibrated.
with fish as (
    select
        totals.*,
        raised.length_cm,
        raised.number,
        -- With no length-weight relation, the recorded weight is shared by the cube of length.
        raised.number * power(raised.length_cm, coalesce(relations.b, 3)) as bulk,
        relations.log_a,
        relations.log_a is not null and (
            totals.calibrated_at_length or (indices.fill_zero_weights and coalesce(totals.recorded_kg, 0) = 0)
        ) as weight_rebuilt,
        raised.length_cm >= coalesce(indices.min_length_cm, 0)
        and raised.length_cm < coalesce(indices.below_length_cm, 1e9) as in_range
    from {{ ref('int_tow_totals') }} as totals
    inner join {{ ref('stg_indices') }} as indices on totals.index_id = indices.index_id
    inner join {{ ref('stg_frames') }} as frames on indices.frame_id = frames.frame_id
    inner join {{ ref('int_raised_lengths') }} as raised
        on frames.survey = raised.survey and totals.tow_id = raised.tow_id and indices.species = raised.species
    left join {{ ref('int_index_length_weight') }} as relations on totals.index_id = relations.index_id
),

factors as (
    select
        seen.index_id,
        seen.year,
        seen.vessel,
        seen.length_cm,
        {{ product('matches.weight_multiplier') }} as weight_multiplier,
        {{ product('matches.number_multiplier') }} as number_multiplier
    from (select distinct index_id, year, vessel, length_cm from fish) as seen  -- noqa: LT09, ST05
    inner join {{ ref('int_calibration_matches') }} as matches
        on seen.index_id = matches.index_id and seen.year = matches.year
    where
        matches.length_cm is not null
        and seen.vessel is not distinct from matches.vessel
        and seen.length_cm >= coalesce(matches.from_length_cm, 0)
        and seen.length_cm < coalesce(matches.to_length_cm, 1e9)
    group by seen.index_id, seen.year, seen.vessel, seen.length_cm
)

select
    fish.index_id,
    fish.tow_id,
    fish.year,
    fish.stratum,
    fish.length_cm,
    fish.in_range,
    fish.weight_rebuilt,
    fish.number * fish.number_factor * coalesce(factors.number_multiplier, 1) as number,
    fish.bulk * fish.weight_factor * coalesce(factors.weight_multiplier, 1) * case
        when fish.weight_rebuilt then exp(fish.log_a)
        else fish.recorded_kg / sum(fish.bulk) over (partition by fish.index_id, fish.tow_id)
    end as weight_kg
from fish
left join factors
    on
        fish.index_id = factors.index_id and fish.year = factors.year and fish.length_cm = factors.length_cm
        and fish.vessel is not distinct from factors.vessel
