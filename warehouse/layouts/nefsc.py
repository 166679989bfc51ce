"""NEFSC bottom trawl survey files, as the survdat R package writes them."""

from duckdb import DuckDBPyConnection

from codend.warehouse.columns import Column
from codend.warehouse.findings import Finding
from codend.warehouse.layouts.layout import Layout, digits
from codend.warehouse.tables import DATE, INTEGER, MAY_BE_EMPTY, NUMBER, REQUIRED, TEXT

# A full survdat table holds hundreds of species, so every tow has a row. An extract does not.
FEW_SPECIES = 50

TOW_KEY = tuple(Column(name, TEXT, REQUIRED) for name in ("cruise6", "station", "stratum", "tow"))
CATCH_KEY = (*TOW_KEY, Column("svspp", TEXT, REQUIRED), Column("catchsex", TEXT))

# NEFSC's own 18-digit id. Cruise and station alone do not identify a tow.
TOW_ID = " || ".join([digits("cruise6", 6), digits("stratum", 5), digits("tow", 3), digits("station", 4)])
TOW = f"source_file, source_row, 'nefsc' as survey, {TOW_ID} as tow_id"
CATCH = f"{TOW}, {digits('svspp', 1)} as species, {digits('catchsex', 1)} as sex"
STOMACHS = frozenset({"pynam"})


def _extracts_without_stations(connection: DuckDBPyConnection) -> list[Finding]:
    files = connection.execute(f"""
        with extracts as (
            select source_file, count(distinct svspp) as species
            from survdat_catch group by 1 having species < {FEW_SPECIES}
        )
        select source_file, species from extracts
        where source_file in (select source_file from survdat_stations)
            and not exists (from survdat_stations anti join extracts using (source_file))
        order by 1
    """).fetchall()
    return [
        Finding(
            f"tows are known only from the catch rows of {species} species. Tows that caught none of them "
            "are missing, which makes an index too high. Add the file of all stations.",
            name,
        )
        for name, species in files
    ]


STRATA = Layout(
    "nefsc_strata",
    "NEFSC stratum areas",
    (Column("stratum", TEXT, REQUIRED), Column("stratum_area", NUMBER, REQUIRED)),
    {
        "survey_strata": f"""
            select source_file, source_row, 'nefsc' as survey, {digits("stratum", 5)} as stratum,
                stratum_area as area_nmi2
            from nefsc_strata"""
    },
    unless=frozenset({"cruise6", "survey"}),
)

STATIONS = Layout(
    "survdat_stations",
    "survdat stations",
    (
        *TOW_KEY,
        Column("year", INTEGER, REQUIRED),
        Column("season", TEXT, REQUIRED),
        Column("svvessel", TEXT),
        Column("est_towdate", DATE),
        *(Column(name, NUMBER) for name in ("lat", "lon", "depth", "bottemp", "botsalin")),
    ),
    {
        "survey_tows": f"""
            select {TOW}, year, lower(season) as season, {digits("stratum", 5)} as stratum,
                upper(svvessel) as vessel, est_towdate as date, lat, lon, depth as depth_m,
                bottemp as bottom_temp_c, botsalin as salinity
            from survdat_stations"""
    },
    unless=STOMACHS,
)

CATCHES = Layout(
    "survdat_catch",
    "survdat catch",
    (*CATCH_KEY, Column("abundance", NUMBER, MAY_BE_EMPTY), Column("biomass", NUMBER, MAY_BE_EMPTY)),
    {"survey_catch": f"select {CATCH}, biomass as weight_kg, abundance as number from survdat_catch"},
    unless=STOMACHS,
    warnings=_extracts_without_stations,
)

LENGTHS = Layout(
    "survdat_lengths",
    "survdat lengths",
    (*CATCH_KEY, Column("length", NUMBER, MAY_BE_EMPTY), Column("numlen", NUMBER, MAY_BE_EMPTY)),
    {
        # A catch with no measured fish is one row with neither length nor count.
        "survey_lengths": f"""
            select {CATCH}, length as length_cm, numlen as number from survdat_lengths
            where length is not null or numlen is not null"""
    },
    unless=STOMACHS,
)

LAYOUTS = (STRATA, STATIONS, CATCHES, LENGTHS)
