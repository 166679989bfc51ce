"""What NEFSC's survey layouts share: the key of a tow, stratum areas and individual fish."""

from ..columns import Column
from ..input_tables import INTEGER, MAY_BE_EMPTY, NUMBER, REQUIRED, TEXT
from .layout import Layout, digits, once_per_file, stratum_areas

TOW_KEY = tuple(Column(name, TEXT, REQUIRED) for name in ("cruise6", "station", "stratum", "tow"))
SPECIES_KEY = (*TOW_KEY, Column("svspp", TEXT, REQUIRED))
CATCH_KEY = (*SPECIES_KEY, Column("catchsex", TEXT))
LENGTH = Column("length", NUMBER, MAY_BE_EMPTY, aliases=("length_cm",))

# NEFSC's own 18-digit id. Cruise and station alone do not identify a tow.
TOW_ID = " || ".join([digits("cruise6", 6), digits("stratum", 5), digits("tow", 3), digits("station", 4)])
TOW = f"source_file, source_row, 'nefsc' as survey, {TOW_ID} as tow_id"
SPECIES = f"{TOW}, {digits('svspp')} as species"
CATCH = f"{SPECIES}, coalesce({digits('catchsex')}, '0') as sex"
STOMACHS = frozenset({"pynam"})

# Developing, ripe, eyed, running, spent and resting. I is immature and X unknown.
MATURE_STAGES = ("D", "R", "E", "U", "S", "T")
EXAMINED = "(age is not null or indwt is not null or upper(maturity) <> 'X')"

STRATA = stratum_areas("nefsc_strata", "NEFSC stratum areas", "nefsc", "stratum", "stratum_area", 5, {"cruise6"})

FISH = Layout(
    "nefsc_fish",
    "NEFSC individual fish (survdat, InPort SVBIO)",
    (
        *SPECIES_KEY,
        LENGTH,
        Column("age", INTEGER, MAY_BE_EMPTY),
        Column("indwt", NUMBER),
        Column("sex", TEXT),
        Column("maturity", TEXT),
    ),
    {
        "specimens": f"""
            select {SPECIES}, length as length_cm, indwt as weight_kg, age, sex,
                case when upper(maturity) = 'I' then false when upper(maturity) in {MATURE_STAGES} then true end
                    as mature
            from nefsc_fish where length > 0 and {EXAMINED}"""
    },
    unless=STOMACHS,
    warnings=(
        once_per_file(
            f"nefsc_fish where coalesce(length, 0) <= 0 and {EXAMINED}", "the fish has no length and is not loaded"
        ),
        once_per_file(
            f"nefsc_fish where upper(maturity) not in {(*MATURE_STAGES, 'I', 'X')}",
            "the maturity stage is not one of NEFSC’s, and is read as unknown",
        ),
    ),
)

LAYOUTS = (STRATA, FISH)
