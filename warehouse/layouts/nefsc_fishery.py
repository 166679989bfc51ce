"""NEFSC's dealer and observer extracts, and its food habits table."""

from ..columns import Column
from ..input_tables import ID, INTEGER, MAY_BE_EMPTY, NUMBER, REQUIRED, TEXT
from .layout import Layout, digits, once_per_file
from .nefsc import SPECIES_KEY, TOW

# Dealers' species codes are numbers too, and must not be taken for the survey's.
DEALER_PREFIX = "NESPP3-"
KG_PER_LB = "0.45359237::double"
METRES_PER_FATHOM = "1.8288::double"

PLACE = (
    Column("year", INTEGER, REQUIRED),
    Column("month", INTEGER, MAY_BE_EMPTY),
    Column("area", TEXT, MAY_BE_EMPTY, aliases=("nemarea",)),
    Column("negear", TEXT, MAY_BE_EMPTY),
    Column("nespp3", TEXT),
    Column("nespp4", TEXT),
)
# The last digit of NESPP4 is the market category.
NESPP3 = digits(f"coalesce(nespp3, left({digits('nespp4', 4)}, 3))")
FISHING = f"source_file, source_row, year, month, area, negear as gear, '{DEALER_PREFIX}' || {NESPP3} as species"


def _damaged_species(layout: str) -> str:
    return once_per_file(
        f"{layout} where not regexp_full_match(coalesce(nespp3, nespp4), '[0-9]+([.]0)?')",
        "NESPP3 or NESPP4 is not a plain number. Save the codes with no separators",
    )


def _dealer(name: str, required: str, unless: set[str]) -> Layout:
    weights = (
        Column(weight, NUMBER, MAY_BE_EMPTY) if weight == required else Column(weight, NUMBER)
        for weight in ("spplivlb", "spplndlb")
    )
    return Layout(
        name,
        "NEFSC dealer extract",
        (
            *PLACE,
            *weights,
            Column("link", ID),
            Column("permit", TEXT),
            Column("dealnum", TEXT),
            Column("mesh", NUMBER),
            Column("state", TEXT),
            Column("toncl2", TEXT),
            Column("df", NUMBER),
        ),
        {
            "landings": f"""
                select {FISHING}, spplndlb * {KG_PER_LB} as weight_kg, spplivlb * {KG_PER_LB} as live_weight_kg,
                    link as trip_id, permit as vessel, dealnum as dealer, mesh as mesh_in, state,
                    right({digits("nespp4", 4)}, 1) as market_category, toncl2 as ton_class, df as days_fished
                from {name}"""
        },
        unless=frozenset(unless),
        refusals=(
            once_per_file(f"{name} where {NESPP3} is null", "the row has no species. Give NESPP3 or NESPP4"),
            _damaged_species(name),
        ),
        warnings=(
            once_per_file(
                f"{name} where spplivlb is null and spplndlb is not null",
                "there is no live weight (SPPLIVLB), so the landed weight is used",
            ),
        ),
    )


KEPT, DISCARDED = "('1', 'K', 'KEPT')", "('0', 'D', 'DISCARD', 'DISCARDED')"
DISPOSITION = f"upper({digits('catdisp')})"

OBSERVER = Layout(
    "nefsc_observer",
    "NEFSC observer extract",
    (
        *PLACE,
        Column("link1", ID, REQUIRED),
        Column("catdisp", TEXT, MAY_BE_EMPTY),
        Column("hailwt", NUMBER, MAY_BE_EMPTY),
        Column("link3", ID),
        Column("hullnum1", TEXT),
        Column("codmsize", NUMBER),
        Column("depth", NUMBER),
    ),
    {
        "observer_catch": f"""
            select {FISHING}, link1 as trip_id, link3 as haul, hullnum1 as vessel, codmsize / 25.4 as mesh_in,
                depth * {METRES_PER_FATHOM} as depth_m,
                if({DISPOSITION} in {KEPT}, hailwt, 0) * {KG_PER_LB} as kept_kg,
                if({DISPOSITION} in {DISCARDED}, hailwt, 0) * {KG_PER_LB} as discarded_kg
            from nefsc_observer"""
    },
    refusals=(
        once_per_file(
            f"nefsc_observer where hailwt <> 0 and {NESPP3} is null", "the catch has no species. Give NESPP3 or NESPP4"
        ),
        once_per_file(
            f"nefsc_observer where hailwt is null and ({NESPP3} is not null or catdisp is not null)",
            "the catch has no weight. Give HAILWT, or remove the haul",
        ),
        once_per_file(
            f"nefsc_observer where hailwt <> 0 "
            f"and not coalesce({DISPOSITION} in {KEPT} or {DISPOSITION} in {DISCARDED}, false)",
            "CATDISP is neither 1 (kept) nor 0 (discarded)",
        ),
        _damaged_species("nefsc_observer"),
    ),
)

FOOD_HABITS = Layout(
    "nefsc_food_habits",
    "NEFSC food habits (allfh)",
    (
        *SPECIES_KEY,
        Column("pdid", TEXT, REQUIRED),
        Column("pynam", TEXT, REQUIRED),
        Column("pyamtw", NUMBER, MAY_BE_EMPTY),
        Column("pdsex", TEXT),
        Column("pdlen", NUMBER),
        Column("pylen", NUMBER),
    ),
    {
        # Older cruises number their fish anew for each sex and length.
        "stomachs": f"""
            select {TOW}, concat_ws('-', {digits("pdid")}, {digits("pdsex")}, pdlen) as stomach_id, svspp as predator,
                pynam as prey, pyamtw as prey_weight_g, nullif(pdlen, 0) as predator_length_cm,
                nullif(pylen, 0) / 10 as prey_length_cm
            from nefsc_food_habits"""
    },
)

LAYOUTS = (
    _dealer("nefsc_dealer", "spplivlb", set()),
    _dealer("nefsc_dealer_landed", "spplndlb", {"spplivlb"}),
    OBSERVER,
    FOOD_HABITS,
)
