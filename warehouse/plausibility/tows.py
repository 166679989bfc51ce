"""Judges the depths, efforts, temperatures and positions of tows, and the stomachs taken in them."""

from functools import partial

from .check import Check, code, identifier
from .peers import against_peers, unlike_peers
from .units import DEPTH, MILLIMETRES, Slip


def _of_tows(value: str, peers: str) -> str:
    return f"""
        select lower(survey) as survey, source_file, source_row, year, season, vessel, {peers} as peers,
            {value} as value
        from raw.survey_tows where valid is not false"""


def _of_stomachs(value: str) -> str:
    tow = f"lower(survey) as survey, {identifier('tow_id')} as tow_id"
    return f"""
        from (select {tow}, source_file, source_row, {code("predator")} as peers, {value} as value from raw.stomachs)
        left join (select {tow}, year, season, vessel from raw.survey_tows) using (survey, tow_id)"""


_DEPTHS = partial(
    unlike_peers,
    against_peers(_of_tows("depth_m", code("stratum")), 1.55),
    "tow",
    "the depths of {where} are {ratio} times those of other tows in their strata.",
    DEPTH,
)
_EFFORTS = partial(
    unlike_peers,
    against_peers(_of_tows("effort", "0"), 8),
    "tow",
    "the efforts of {where} are {ratio} times those of the survey’s other tows.",
    [Slip(20, "minutes"), Slip(30, "minutes"), Slip(60, "minutes"), Slip(100, "percent")],
)
_PREDATORS = partial(
    unlike_peers,
    against_peers(_of_stomachs("predator_length_cm"), 5),
    "row",
    "the predators in {where} are {ratio} times as long as others of their species.",
    [MILLIMETRES],
)
_PREY = partial(
    unlike_peers,
    against_peers(_of_stomachs("prey_weight_g"), 100),
    "row",
    "the prey in {where} weigh {ratio} times as much as in the predators’ other stomachs.",
    [Slip(1000, "mg"), Slip(0.001, "kg")],
)

# No sea floor is as warm as the coldest water is in Fahrenheit.
_TEMPERATURES = """
    select source_file, min(source_row),
        format('a bottom temperature of {:g} °C is unlikely ({} over 32). It may be in °F.',
            arg_min(bottom_temp_c, source_row), count(*))
    from raw.survey_tows where bottom_temp_c > 32 group by source_file"""
_POSITIONS = """
    with centres as (
        select survey, stratum, median(lat) as mid_lat, quantile_disc(lon, 0.5) as mid_lon from raw.survey_tows
        group by all having count(lon) >= 3
    )
    select source_file, source_row,
        format('the tow lies at {:g}, {:g}, far from the rest of its stratum. Check the signs, and leave an unknown '
            || 'position empty.', lat, lon)
    from raw.survey_tows inner join centres using (survey, stratum)
    where lat + lon is not null and (abs(lat - mid_lat) > 10 or abs(lon - mid_lon) between 20 and 340)"""

CHECKS = [
    Check("units of depth", ["survey_tows"], [], _DEPTHS),
    Check("units of effort", ["survey_tows"], [], _EFFORTS),
    Check("units of predators", ["stomachs"], ["survey_tows"], _PREDATORS),
    Check("units of prey", ["stomachs"], ["survey_tows"], _PREY),
    Check.of_query("odd temperatures", "survey_tows", _TEMPERATURES),
    Check.of_query("odd positions", "survey_tows", _POSITIONS),
]
