"""DFO Maritimes research vessel survey files, from the database or from the open data portal."""

from ..columns import Column
from ..input_tables import DATE, INTEGER, MAY_BE_EMPTY, NUMBER, REQUIRED, TEXT
from .layout import Layout, digits, once_per_file, one_season_each, stratum_areas

STANDARD_TOW_NMI = 1.75
METRES_PER_FATHOM = 1.8288
STRATIFIED_RANDOM = 1
NOT_WEIGHED = 9999

# Crabs, lobsters and scallops are measured in mm. So is herring since 2016, and most older lengths are converted.
IN_MM = (*range(2506, 2548), 6006, *range(2550, 2554), 8145, 4320, 4321, 4322, 4324, 4325)
HERRING, LAST_YEAR_IN_CM, LONGEST_HERRING_CM = 60, 2016, 50

SET_KEY = (Column("mission", TEXT, REQUIRED), Column("setno", TEXT, REQUIRED))
CATCH_KEY = (*SET_KEY, Column("spec", TEXT, REQUIRED))
TOW_ID = f"upper(mission) || '-' || {digits('setno')}"
TOW = f"source_file, source_row, 'dfo_maritimes' as survey, {TOW_ID} as tow_id"

SET_COLUMNS = (
    *SET_KEY,
    Column("strat", TEXT, MAY_BE_EMPTY),
    Column("dist", NUMBER, MAY_BE_EMPTY),
    Column("sdate", DATE),
    *(Column(name, NUMBER) for name in ("slat", "slong", "depth", "dmin", "dmax", "start_depth", "end_depth")),
    *(Column(name, NUMBER, headers=(name,)) for name in ("slat_dd", "slong_dd", "depth_m")),
    Column("bottom_temperature", NUMBER, aliases=("bott_temp",)),
    Column("bottom_salinity", NUMBER, aliases=("bott_sal",)),
)


def _degrees(column: str) -> str:
    """Decimal degrees from either form: 43.5, or 4330 for degrees and minutes."""
    size = f"abs(nullif({column}, 0))"
    return f"case when {size} > 180 then floor({size} / 100) + {size} % 100 / 60 else {size} end"


def _sets(name: str, title: str, *, from_database: bool) -> Layout:
    """The database has every type of set, and depths in fathoms. Open data has valid sets only, in metres."""
    missions = f"""{name} left join (
        select upper(mission) as listed, min(year) as year, min(lower(season)) as season from dfo_missions group by 1
    ) on upper(mission) = listed"""
    depth = "coalesce(nullif(depth, 0), nullif(dmin + dmax, 0) / 2, nullif(start_depth + end_depth, 0) / 2)"
    tows = f"""
        select {TOW}, coalesce(year, year(sdate)) as year, coalesce(season, 'unknown') as season,
            coalesce(strat, 'none') as stratum, upper(left(mission, 3)) as vessel, sdate as date,
            coalesce({_degrees("slat")}, {_degrees("slat_dd")}) as lat,
            -coalesce({_degrees("slong")}, {_degrees("slong_dd")}) as lon,
            coalesce({depth} * {METRES_PER_FATHOM if from_database else 1}::double, nullif(depth_m, 0)) as depth_m,
            bottom_temperature as bottom_temp_c, bottom_salinity as salinity,
            dist / {STANDARD_TOW_NMI} as effort,
            {f"type is not distinct from {STRATIFIED_RANDOM}" if from_database else "true"} as valid
        from {missions}"""
    return Layout(
        name,
        title,
        (*SET_COLUMNS, Column("type", INTEGER, MAY_BE_EMPTY)) if from_database else SET_COLUMNS,
        {"survey_tows": tows},
        unless=frozenset() if from_database else frozenset({"type"}),
        refusals=(
            once_per_file(
                f"{missions} where listed is null and (sdate is null or not exists (from dfo_missions))",
                "the set’s season is unknown. Add GSMISSIONS, with this mission in it",
            ),
        ),
    )


MISSIONS = Layout(
    "dfo_missions",
    "DFO GSMISSIONS",
    (Column("mission", TEXT, REQUIRED), Column("year", INTEGER, REQUIRED), Column("season", TEXT, MAY_BE_EMPTY)),
    unless=frozenset({"setno"}),
    refusals=(one_season_each("dfo_missions", "mission", "upper(mission)"),),
)

CATCHES = Layout(
    "dfo_catch",
    "DFO GSCAT",
    (
        *CATCH_KEY,
        Column("totwgt", NUMBER, MAY_BE_EMPTY),
        Column("totno", NUMBER, MAY_BE_EMPTY),
        Column("size_class", TEXT),
    ),
    {
        # A catch sorted into size classes has a row for each, and they add up.
        "survey_catch": f"""
            select source_file, min(source_row) as source_row, survey, tow_id, species, '0' as sex,
                if(count(totwgt) = count(*), sum(totwgt), null) as weight_kg,
                if(count(totno) = count(*), sum(totno), null) as number
            from (
                select {TOW}, {digits("spec")} as species, nullif(totwgt, {NOT_WEIGHED}) as totwgt, totno,
                    row_number() over (partition by source_file, mission, setno, spec, size_class order by source_row)
                        as listing
                from dfo_catch
            )
            group by source_file, survey, tow_id, species, listing"""
    },
    warnings=(once_per_file(f"dfo_catch where totwgt = {NOT_WEIGHED}", f"TOTWGT {NOT_WEIGHED} is read as missing"),),
)

# A mission keeps to one unit. Its longer herring show which, where a single set of young fish would not.
SPECIES_CODE = "try_cast(spec as double)"
HERRING_IN_CM = f"""(
    select mission from dfo_lengths where {SPECIES_CODE} = {HERRING} group by mission
    having quantile_disc(flen, 0.9) <= {LONGEST_HERRING_CM}
        and coalesce(try_cast(mission[4:7] as integer), 0) <= {LAST_YEAR_IN_CM}
)"""
IS_HERRING_IN_CM = f"{SPECIES_CODE} = {HERRING} and mission in {HERRING_IN_CM}"
LENGTH_CM = f"if({SPECIES_CODE} in {(HERRING, *IN_MM)} and not ({IS_HERRING_IN_CM}), flen / 10, flen)"

LENGTHS = Layout(
    "dfo_lengths",
    "DFO dataLF",
    (*CATCH_KEY, Column("flen", NUMBER, MAY_BE_EMPTY), Column("clen", NUMBER, REQUIRED), Column("fsex", TEXT)),
    {
        # These counts are already per standard tow; raw tables hold what was caught.
        "survey_lengths": f"""
            select lengths.* replace (number * coalesce(nullif(effort, 0), 1) as number)
            from (
                select {TOW}, {digits("spec")} as species, coalesce({digits("fsex")}, '0') as sex,
                    {LENGTH_CM} as length_cm, clen as number
                from dfo_lengths
            ) as lengths
            left join (select survey, tow_id, effort from raw.survey_tows) using (survey, tow_id)"""
    },
    unless=frozenset({"fshno", "specimen_id"}),  # GSDET, whose counts are neither raised nor scaled
    warnings=(
        once_per_file(
            f"dfo_lengths where {IS_HERRING_IN_CM}",
            "this mission’s herring are too short to be in mm, and are read as cm",
        ),
    ),
)

LAYOUTS = (
    stratum_areas("dfo_strata", "DFO GSSTRATUM", "dfo_maritimes", "strat", "area", 1, {"mission"}),
    MISSIONS,
    _sets("dfo_sets", "DFO GSINF", from_database=True),
    _sets("dfo_open_sets", "DFO GSINF, open data", from_database=False),
    CATCHES,
    LENGTHS,
)
