"""NEFSC bottom trawl survey files, as the survdat R package writes them."""

from ..columns import Column
from ..input_tables import DATE, INTEGER, MAY_BE_EMPTY, NUMBER, REQUIRED, TEXT
from .layout import Layout, digits, once_per_file
from .nefsc import CATCH, CATCH_KEY, LENGTH, STOMACHS, TOW, TOW_KEY

# A full survdat table holds hundreds of species, so every tow has a row. An extract does not.
FEW_SPECIES = 50

TOTALS = (Column("abundance", NUMBER, MAY_BE_EMPTY), Column("biomass", NUMBER, MAY_BE_EMPTY, aliases=("biomass_kg",)))
NUMBERS_AT_LENGTH = (LENGTH, Column("numlen", NUMBER, MAY_BE_EMPTY))
NOT_CATCH = STOMACHS | {"age"}

SELECT_TOTALS = f"select {CATCH}, biomass as weight_kg, abundance as number from "
# A catch with no measured fish is one row with neither length nor count.
SELECT_LENGTHS = f"select {CATCH}, length as length_cm, numlen as number from {{}} where numlen is not null"

EXTRACTS_WITHOUT_STATIONS = f"""
    with extracts as (
        select source_file, count(distinct svspp) as species
        from (select source_file, svspp from survdat_catch union select source_file, svspp from survdat_bio)
        group by 1 having species < {FEW_SPECIES}
    )
    select source_file, null, 'tows are known only from the catch rows of ' || species || ' species. Tows that '
        || 'caught none of them are missing, which makes an index too high. Add the file of all stations.'
    from extracts
    where source_file in (select source_file from survdat_stations)
        and not exists (from survdat_stations anti join extracts using (source_file))
        and not exists (from inport_stations)"""

STATIONS = Layout(
    "survdat_stations",
    "survdat stations",
    (
        *TOW_KEY,
        Column("year", INTEGER, REQUIRED),
        Column("season", TEXT, REQUIRED),
        Column("svvessel", TEXT),
        Column("est_towdate", DATE),
        Column("lat", NUMBER, aliases=("decdeg_beglat",)),
        Column("lon", NUMBER, aliases=("decdeg_beglon",)),
        Column("depth", NUMBER, aliases=("avgdepth",)),
        Column("bottemp", NUMBER),
        Column("botsalin", NUMBER),
    ),
    {
        "survey_tows": f"""
            select {TOW}, year, lower(season) as season, {digits("stratum", 5)} as stratum,
                upper(svvessel) as vessel, est_towdate as date, lat, lon, depth as depth_m,
                bottemp as bottom_temp_c, botsalin as salinity
            from survdat_stations"""
    },
    unless=STOMACHS,
    warnings=(EXTRACTS_WITHOUT_STATIONS,),
)

CATCHES = Layout(
    "survdat_catch",
    "survdat catch",
    (*CATCH_KEY, *TOTALS),
    {"survey_catch": SELECT_TOTALS + "survdat_catch"},
    unless=NOT_CATCH,
)

LENGTHS = Layout(
    "survdat_lengths",
    "survdat lengths",
    (*CATCH_KEY, *NUMBERS_AT_LENGTH),
    {"survey_lengths": SELECT_LENGTHS.replace("{}", "survdat_lengths")},
    unless=NOT_CATCH,
    warnings=(once_per_file("survdat_lengths where length is not null and numlen is null", "the length has no count"),),
)


def _where_no_other_file_has(table: str, rows: str) -> str:
    return f"""
        from ({rows}) anti join (
            select lower(survey) as survey, tow_id, {digits("species")} as species from raw.{table}
        ) using (survey, tow_id, species)"""


def _if_used(table: str, problem: str) -> str:
    return once_per_file(f"raw.{table} where source_file in (select source_file from survdat_bio)", problem)


# The biological layout repeats a tow's totals and lengths, but only for the fish that were examined.
BIOLOGY = Layout(
    "survdat_bio",
    "survdat biological totals",
    (*CATCH_KEY, *TOTALS, *NUMBERS_AT_LENGTH, Column("age", INTEGER, MAY_BE_EMPTY)),
    fallbacks={
        "survey_catch": _where_no_other_file_has("survey_catch", SELECT_TOTALS + "survdat_bio"),
        "survey_lengths": _where_no_other_file_has("survey_lengths", SELECT_LENGTHS.replace("{}", "survdat_bio")),
    },
    unless=STOMACHS,
    warnings=(
        _if_used("survey_catch", "no other file has this catch, so its totals, which may be calibrated, are used"),
        _if_used("survey_lengths", "no other file has this tow’s lengths, so only those of examined fish are known"),
    ),
)

LAYOUTS = (STATIONS, CATCHES, LENGTHS, BIOLOGY)
