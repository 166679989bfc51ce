"""NEFSC bottom trawl survey files, as InPort publishes them."""

from ..columns import Column
from ..input_tables import INTEGER, MAY_BE_EMPTY, NUMBER, REQUIRED, TEXT
from .layout import Layout, digits, once_per_file, one_season_each
from .nefsc import CATCH, CATCH_KEY, LENGTH, TOW, TOW_KEY

# NEFSC's codes for a representative tow: station, haul and gear through 2008; type, operation, gear and
# acquisition since.
WORST_SHG, WORST_TOGA, LAST_SHG_YEAR = 136, 1324, 2008

WITH_CRUISES = f"""(
    select stations.* exclude (shg),
        coalesce(cruises.year, est_year) as year,
        coalesce(
            cruises.season,
            case when regexp_matches(source_file, '22560[^/]*$') then 'fall'
                when regexp_matches(source_file, '22561[^/]*$') then 'spring' end
        ) as season,
        coalesce(shg, 100 * statype + 10 * haul + gearcond) as shg
    from inport_stations as stations
    left join (
        select {digits("cruise6", 6)} as cruise, min(year) as year, min(lower(season)) as season
        from inport_cruises group by 1
    ) as cruises on cruises.cruise = {digits("stations.cruise6", 6)}
)"""
VALID = f"""case when year > {LAST_SHG_YEAR} and toga is not null then toga <= {WORST_TOGA}
    else shg <= {WORST_SHG} end"""

CRUISES = Layout(
    "inport_cruises",
    "InPort SVDBS_CRUISES",
    (Column("cruise6", TEXT, REQUIRED), Column("season", TEXT, MAY_BE_EMPTY), Column("year", INTEGER, MAY_BE_EMPTY)),
    unless=frozenset({"station"}),
    refusals=(one_season_each("inport_cruises", "cruise", digits("cruise6", 6)),),
)

STATIONS = Layout(
    "inport_stations",
    "InPort SVSTA",
    (
        *TOW_KEY,
        Column("est_year", INTEGER, MAY_BE_EMPTY),
        Column("svvessel", TEXT),
        *(Column(name, INTEGER) for name in ("est_month", "est_day", "shg", "toga", "statype", "haul", "gearcond")),
        *(Column(name, NUMBER) for name in ("decdeg_beglat", "decdeg_beglon", "avgdepth", "bottemp", "botsalin")),
    ),
    {
        "survey_tows": f"""
            select {TOW}, year, season, {digits("stratum", 5)} as stratum, upper(svvessel) as vessel,
                try(make_date(est_year, est_month, est_day)) as date, decdeg_beglat as lat, decdeg_beglon as lon,
                avgdepth as depth_m, bottemp as bottom_temp_c, botsalin as salinity, {VALID} as valid
            from {WITH_CRUISES}"""
    },
    unless=frozenset({"svspp"}),
    refusals=(
        once_per_file(
            f"{WITH_CRUISES} where season is null or year is null",
            "the tow’s season or year is unknown. Add SVDBS_CRUISES, with this cruise in it",
        ),
    ),
    warnings=(
        once_per_file(
            f"{WITH_CRUISES} where ({VALID}) is null", "the tow has no SHG or TOGA code, and is taken as valid"
        ),
    ),
)

CATCHES = Layout(
    "inport_catch",
    "InPort SVCAT",
    (*CATCH_KEY, Column("expcatchnum", NUMBER, MAY_BE_EMPTY), Column("expcatchwt", NUMBER, MAY_BE_EMPTY)),
    {"survey_catch": f"select {CATCH}, expcatchwt as weight_kg, expcatchnum as number from inport_catch"},
)

LENGTHS = Layout(
    "inport_lengths",
    "InPort SVLEN",
    (*CATCH_KEY, LENGTH, Column("expnumlen", NUMBER, MAY_BE_EMPTY)),
    {
        "survey_lengths": f"""
            select {CATCH}, length as length_cm, expnumlen as number from inport_lengths where expnumlen is not null"""
    },
    warnings=(once_per_file("inport_lengths where expnumlen is null", "the length has no count"),),
)

LAYOUTS = (CRUISES, STATIONS, CATCHES, LENGTHS)
