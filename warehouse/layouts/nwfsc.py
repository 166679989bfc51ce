"""NWFSC West Coast survey pulls, as the nwfscSurvey R package returns them. A standard tow sweeps 1 km²."""

from ..columns import KM2_PER_NMI2, Column
from ..input_tables import DATE, ID, INTEGER, MAY_BE_EMPTY, NUMBER, REQUIRED, SURVEY_STRATA, TEXT
from .layout import Layout, digits, once_per_file
from .zero_filled import lacks_zeros, years_not_pulled

HECTARES_PER_KM2 = 100
WATER_HAUL = "8"
IN_THE_DESIGN = ("0", "false", "good_station", "standard_station")

KEY = (
    Column("project", TEXT, REQUIRED),
    Column("trawl_id", ID, REQUIRED),
    Column("common_name", TEXT),
    Column("scientific_name", TEXT),
)
NAMES = frozenset({"common_name", "scientific_name"})
# The package and the data warehouse have each had their own names for the surveys.
SURVEY = """case
    when regexp_matches(project, '(?i)combo|combination|wcgbts') then 'wcgbts'
    when regexp_matches(project, '(?i)triennial.*canada') then 'triennial_canada'
    when regexp_matches(project, '(?i)triennial') then 'triennial'
    when regexp_matches(project, '(?i)afsc.*slope') then 'afsc_slope'
    when regexp_matches(project, '(?i)slope') then 'nwfsc_slope'
    else trim(regexp_replace(lower(project), '[^a-z0-9]+', '_', 'g'), '_') end"""
TOW = f"source_file, source_row, {SURVEY} as survey, {digits('trawl_id')} as tow_id"
SPECIES = f"{TOW}, lower(coalesce(common_name, scientific_name)) as species"

IS_ACCEPTED = f"""(coalesce(lower(performance) = 'satisfactory', true)
    and coalesce({digits("legacy_performance_code")} not in ('{WATER_HAUL}', 'water_hauls'), true))"""
IS_EGGS = "coalesce(contains(lower(partition), 'egg'), false)"

# The package writes 0 for whatever is missing. A catch that was sorted by size or life stage has a row for each.
CATCHES = f"""
    select source_file, min(source_row) as source_row, survey, tow_id, species, '0' as sex,
        if(count(weight) = count(*), sum(weight), null) as weight_kg,
        if(count(fish) = count(*), sum(fish), null) as number
    from (
        select {SPECIES}, if({IS_EGGS}, 0, total_catch_wt_kg) as weight,
            case when {IS_EGGS} then 0 when weight > 0 then nullif(total_catch_numbers, 0)
                when weight = 0 then coalesce(total_catch_numbers, 0) else total_catch_numbers end as fish,
            row_number() over (
                partition by source_file, trawl_id, common_name, scientific_name, partition order by source_row
            ) as listing
        from nwfsc_catch where species is not null
    )
    group by source_file, survey, tow_id, species, listing order by source_file, source_row"""

CATCH = Layout(
    "nwfsc_catch",
    "NWFSC hauls and catch",
    (
        *KEY,
        Column("year", INTEGER, REQUIRED),
        Column("total_catch_wt_kg", NUMBER, MAY_BE_EMPTY, headers=("total_catch_wt_kg",)),
        Column("area_swept_ha", NUMBER, MAY_BE_EMPTY, aliases=("area_swept_ha_der",)),
        Column("depth_m", NUMBER, headers=("depth_m",)),
        *(Column(name, NUMBER) for name in ("total_catch_numbers", "latitude_dd", "longitude_dd")),
        Column("datetime_utc_iso", DATE),
        *(Column(name, TEXT) for name in ("vessel", "performance", "station_invalid", "legacy_performance_code")),
        Column("partition", TEXT),
    ),
    fills={
        "survey_tows": f"""
            select {TOW}, year, 'summer' as season, vessel, datetime_utc_iso as date, nullif(latitude_dd, 0) as lat,
                nullif(longitude_dd, 0) as lon, nullif(depth_m, 0) as depth_m,
                nullif(area_swept_ha, 0) / {HECTARES_PER_KM2} as effort, {IS_ACCEPTED} and effort is not null as valid
            from nwfsc_catch""",
        "survey_catch": CATCHES,
    },
    fallbacks={"survey_catch": years_not_pulled("nwfsc_catch")},
    any_of=NAMES,
    warnings=(
        lacks_zeros("nwfsc_catch"),
        once_per_file(
            f"nwfsc_catch where {IS_ACCEPTED} and coalesce(area_swept_ha, 0) = 0",
            "the tow has no area swept, and is taken as not valid",
        ),
        once_per_file(
            f"nwfsc_catch where {IS_ACCEPTED} and lower({digits('station_invalid')}) not in {IN_THE_DESIGN}",
            "Station_invalid marks the station as retired, but the pull kept its tow, which is used",
        ),
        once_per_file(f"nwfsc_catch where {IS_EGGS}", "eggs are not counted as catch"),
        once_per_file(
            "nwfsc_catch where coalesce(common_name, scientific_name) is null and total_catch_wt_kg > 0",
            "the catch has no species and is not loaded",
        ),
    ),
)


def _if_standard(column: str, measure: str) -> str:
    """The indicator reads "Not Standard Survey Age", or the like, for fish picked for a special project."""
    return f"if(standard_survey_{measure}_indicator ilike 'not %', null, {column})"


def _is_table(name: str) -> str:
    """The older surveys' pulls have a table of lengths, and one of ages that repeats some of those fish."""
    return f"regexp_matches(source_file, '(?i)\\[{name}(s|_data)\\]$')"


ALL_FISH = f"""(
    select {SPECIES}, case upper(sex) when 'M' then '1' when 'F' then '2' else '0' end as sex,
        nullif(length_cm, 0) as length_cm, {_if_standard("length_cm", "length_or_width")} > 0 as is_in_sample,
        {_if_standard("coalesce(weight_kg, weight)", "weight")} as weight_kg,
        {_if_standard("coalesce(age_years, age)", "age")} as age
    from nwfsc_fish
)"""
TOWS = "(select lower(survey) as survey, tow_id from raw.survey_tows) using (survey, tow_id)"
FISH_OF_TOWS = f"(from {ALL_FISH} semi join {TOWS} where species is not null)"

FISH = Layout(
    "nwfsc_fish",
    "NWFSC fish",
    (
        *KEY,
        Column("length_cm", NUMBER, MAY_BE_EMPTY),
        *(Column(name, NUMBER, headers=(name,)) for name in ("weight_kg", "weight")),
        *(Column(name, INTEGER) for name in ("age_years", "age")),
        Column("sex", TEXT),
        *(Column(f"standard_survey_{measure}_indicator", TEXT) for measure in ("length_or_width", "weight", "age")),
    ),
    fills={
        "survey_lengths": f"""
            select source_file, min(source_row) as source_row, survey, tow_id, species, sex, length_cm,
                count(*) as number
            from {FISH_OF_TOWS} where is_in_sample and not {_is_table("age")}
            group by all order by source_file, source_row""",
        "specimens": f"""
            select * exclude (is_in_sample) from {FISH_OF_TOWS}
            where length_cm is not null and not {_is_table("length")} order by source_file, source_row""",
    },
    any_of=NAMES,
    warnings=(
        once_per_file(f"{ALL_FISH} anti join {TOWS}", "no catch file has this tow, so the fish is not loaded"),
        once_per_file(f"{ALL_FISH} where length_cm is null", "the fish has no length and is not loaded"),
        once_per_file(
            f"{ALL_FISH} where length_cm is not null and is_in_sample is null",
            "the fish is not of the standard sample, and is left out of the length composition",
        ),
    ),
)

BOUNDS = {
    "lat_from": "latitude_dd_1",
    "lat_below": "latitude_dd_2",
    "depth_from_m": "depth_m_1",
    "depth_below_m": "depth_m_2",
}
# The package's own table of strata names no survey, and so serves each one that has no other.
STRATA = Layout(
    "nwfsc_strata",
    "NWFSC strata",
    (Column("name", TEXT, REQUIRED), *(Column(name, NUMBER, REQUIRED) for name in ("area", *BOUNDS.values()))),
    fallbacks={
        "survey_strata": f"""
            select source_file, source_row, survey, name as stratum, area / {KM2_PER_NMI2} as area_nmi2,
                {", ".join(f"{theirs} as {ours}" for ours, theirs in BOUNDS.items())}
            from nwfsc_strata, (select distinct {SURVEY} as survey from nwfsc_catch)
            where survey not in (select lower(survey) from raw.survey_strata) order by all"""
    },
)

# No other table has the bounds of boxes, so a file of them needs no particular name.
BOXES = Layout(
    "stratum_boxes",
    "survey_strata",
    SURVEY_STRATA.columns,
    fills={"survey_strata": "from stratum_boxes"},
    any_of=frozenset(name for column in SURVEY_STRATA.columns if column.name in BOUNDS for name in column.spellings),
)

LAYOUTS = (CATCH, FISH, STRATA, BOXES)
