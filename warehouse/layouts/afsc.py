"""AFSC Alaska bottom trawl survey files. Catches are densities, so a standard tow sweeps 1 km²."""

from ..columns import KM2_PER_NMI2, Column
from ..input_tables import ID, INTEGER, MAY_BE_EMPTY, NUMBER, REQUIRED, TEXT
from .layout import Layout, digits, once_per_file
from .zero_filled import lacks_zeros, years_not_pulled

SURVEYS = {"47": "goa", "52": "ai", "98": "ebs", "143": "nbs", "78": "bss", "ebs_slope": "bss", "ebs_shelf": "ebs"}
DENSITIES = ("cpue_nokm2", "cpue_kgkm2", "numcpue", "wgtcpue")

KEY = (Column("hauljoin", ID, REQUIRED), Column("species_code", TEXT, REQUIRED))
SURVEY_COLUMNS = tuple(Column(name, TEXT) for name in ("survey_definition_id", "srvy", "survey", "region"))
LENGTH = Column("length_mm", NUMBER, MAY_BE_EMPTY, headers=("length", "length_mm"))

_NAME = f"lower(coalesce({digits('survey_definition_id')}, srvy, {digits('survey')}, region))"
SURVEY = f"case {_NAME} {' '.join(f'when {code!r} then {name!r}' for code, name in SURVEYS.items())} else {_NAME} end"
TOW_ID = "regexp_replace(hauljoin, '[.]0$', '')"

HAULS = f"""(
    select * replace ({SURVEY} as survey, {digits("stratum")} as stratum), {TOW_ID} as tow_id from afsc_cpue
)"""
AREAS = f"""(
    select source_file, source_row, {SURVEY} as survey, design_year, {digits("area_id")} as stratum, area_km2
    from afsc_areas where coalesce(upper(area_type), 'STRATUM') = 'STRATUM' and area_km2 > 0
)"""
# A year takes the design that its hauls name; or else the one that has most of their strata, and the latest of those.
DESIGNS = f"""(
    select survey, year, areas.design_year
    from (select distinct survey, year, stratum, design_year as named from {HAULS}) as sampled
    inner join {AREAS} as areas using (survey, stratum)
    group by survey, year, areas.design_year
    qualify row_number() over (
        partition by survey, year
        order by count(*) filter (named = areas.design_year) desc, count(distinct stratum) desc, areas.design_year desc
    ) = 1
)"""
# A code that a later design uses again is another stratum.
STRATA = f"""(
    select *, if(design_year = min(design_year) over (partition by survey, stratum), stratum,
        stratum || '_' || design_year) as label
    from {AREAS}
    inner join (
        select survey, design_year, min(year) as first_year, max(year) as last_year from {DESIGNS} group by all
    ) using (survey, design_year)
)"""

AREA_TABLE = Layout(
    "afsc_areas",
    "AFSC areas",
    (
        *SURVEY_COLUMNS,
        Column("design_year", INTEGER, REQUIRED),
        Column("area_id", TEXT, REQUIRED),
        Column("area_km2", NUMBER, MAY_BE_EMPTY),
        Column("area_type", TEXT, aliases=("type",)),
    ),
    fills={
        "survey_strata": f"""
            select source_file, source_row, survey, label as stratum, area_km2 / {KM2_PER_NMI2} as area_nmi2,
                first_year, last_year
            from {STRATA} order by source_file, source_row"""
    },
    warnings=(
        f"""
        select min(source_file), min(source_row), format('survey {{}} takes the areas of design year {{}} ',
            survey, design_year) || format('for {{}} to {{}}.', first_year, last_year)
        from {STRATA}
        where survey in (select survey from {AREAS} group by survey having count(distinct design_year) > 1)
        group by survey, design_year, first_year, last_year""",
        once_per_file(
            f"afsc_areas where not exists (from {DESIGNS})", "no AFSC haul lies in these strata, so none is loaded"
        ),
    ),
)

CPUE = Layout(
    "afsc_cpue",
    "AFSC catch per km²",
    (
        *KEY,
        *SURVEY_COLUMNS,
        Column("year", INTEGER, REQUIRED),
        Column("stratum", TEXT, REQUIRED),
        Column("design_year", INTEGER),
        *(Column(name, NUMBER) for name in (*DENSITIES, "latitude_dd_start", "longitude_dd_start")),
        Column("depth_m", NUMBER, headers=("depth_m",)),
        Column("bottom_temperature_c", NUMBER),
    ),
    fills={
        "survey_tows": f"""
            select hauls.source_file, hauls.source_row, survey, tow_id, year, 'summer' as season,
                coalesce(label, stratum) as stratum, latitude_dd_start as lat, longitude_dd_start as lon, depth_m,
                bottom_temperature_c as bottom_temp_c
            from (select * exclude (design_year) from {HAULS}) as hauls
            left join {DESIGNS} as designs using (survey, year)
            left join {STRATA} as strata using (survey, design_year, stratum)
            order by 1, 2""",
        "survey_catch": f"""
            select source_file, source_row, survey, tow_id, species, '0' as sex,
                coalesce(kg, if(fish = 0, 0, null)) as weight_kg,
                if(kg > 0, nullif(fish, 0), coalesce(fish, if(kg = 0, 0, null))) as number
            from (
                select *, {digits("species_code")} as species, coalesce(cpue_kgkm2, wgtcpue) as kg,
                    coalesce(cpue_nokm2, numcpue) as fish
                from {HAULS}
            )""",
    },
    fallbacks={"survey_catch": years_not_pulled("afsc_cpue")},
    any_of=frozenset(DENSITIES),
    refusals=(once_per_file(f"{HAULS} where survey is null", "the haul names no survey. Give SURVEY, such as GOA"),),
    warnings=(
        lacks_zeros("afsc_cpue"),
        once_per_file(
            f"{HAULS} where survey not in ('goa', 'ai') and coalesce(numcpue, wgtcpue) is not null",
            "the catch is taken as per km². Check that it is not per hectare, as in older Bering Sea tables",
        ),
    ),
)

# A haul's id is unique across the surveys. Lengths are also taken on hauls that AFSC's estimates do not use.
SURVEY_OF_HAUL = f"(select distinct survey, tow_id from {HAULS}) using (tow_id)"
FISH = f"""source_file, source_row, {TOW_ID} as tow_id, {digits("species_code")} as species,
    if({digits("sex")} in ('1', '2'), {digits("sex")}, '0') as sex,
    if(length_mm > 0, length_mm / 10, null) as length_cm"""


def _without_a_haul(table: str) -> str:
    rows = f"(select {FISH} from {table}) anti join {SURVEY_OF_HAUL}"
    return once_per_file(rows, "no file of catch per km² has this haul, so the row is not loaded")


LENGTHS = Layout(
    "afsc_lengths",
    "AFSC lengths",
    (*KEY, LENGTH, Column("frequency", NUMBER, REQUIRED), Column("sex", TEXT)),
    fills={
        # An extract with no column for sex still has a row for each.
        "survey_lengths": f"""
            select source_file, min(source_row) as source_row, survey, tow_id, species, sex, length_cm,
                sum(frequency) as number
            from (select {FISH}, frequency from afsc_lengths) inner join {SURVEY_OF_HAUL}
            group by all order by source_file, source_row"""
    },
    warnings=(_without_a_haul("afsc_lengths"),),
)

SPECIMENS = Layout(
    "afsc_fish",
    "AFSC specimens",
    (
        *KEY,
        LENGTH,
        Column("age", INTEGER, MAY_BE_EMPTY),
        Column("weight_g", NUMBER, headers=("weight", "weight_g")),
        Column("sex", TEXT),
    ),
    fills={
        "specimens": f"""
            from (select {FISH}, weight_g / 1000 as weight_kg, if(age >= 0, age, null) as age from afsc_fish)
            inner join {SURVEY_OF_HAUL}
            where length_cm is not null order by source_file, source_row"""
    },
    unless=frozenset({"frequency"}),
    warnings=(
        _without_a_haul("afsc_fish"),
        once_per_file("afsc_fish where coalesce(length_mm, 0) <= 0", "the fish has no length and is not loaded"),
    ),
)

LAYOUTS = (AREA_TABLE, CPUE, LENGTHS, SPECIMENS)
