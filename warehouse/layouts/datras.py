"""ICES DATRAS exchange files: hauls (HH), lengths (HL) and fish (CA), under their older or newer column names."""

from ..columns import Column, Kind, Need
from ..input_tables import INTEGER, MAY_BE_EMPTY, NUMBER, OPTIONAL, REQUIRED, TEXT
from .layout import Layout, digits, once_per_file

MISSING = -9
VALID_HAULS = ("V", "N")  # valid; and no oxygen, which stands for a catch of nothing
PER_HOUR = "C"
DATA_TYPES = (PER_HOUR, "R", "S", "P")
# SpecVal: valid; number only; weight only; number and weight only; no weight. The rest give no whole catch.
USABLE_RECORDS = ("1", "4", "6", "7", "10")
# By StdSpecRecCode (all, pelagic, roundfish), the Aphia ids that are recorded for certain.
PELAGIC = ["126417", "126425", "127023"]  # herring, sprat, mackerel
ROUNDFISH = ["126436", "126437", "126438", "126444"]  # cod, haddock, whiting, Norway pout
STANDARD_SPECIES = {"1": PELAGIC + ROUNDFISH, "2": PELAGIC, "3": ROUNDFISH}
IMMATURE = ("1", "61", "A", "BA")
MATURE = ("2", "3", "4", "5", "62", "63", "64", "65", "B", "BB", "C", "CA", "CB", "D", "DA", "DB", "E")
MOST_FISH_A_ROW = 10_000


def _column(names: str, kind: Kind = TEXT, need: Need = OPTIONAL) -> Column:
    name, *aliases = names.split()
    return Column(name, kind, need, aliases=tuple(aliases))


def _code(column: str) -> str:
    return f"nullif(regexp_replace(upper({digits(column)}), '^{MISSING}[.]0*$', '{MISSING}'), '{MISSING}')"


def _amount(column: str) -> str:
    return f"if({column} >= 0, {column}, null)"


HAUL_KEY = (
    _column("survey"),
    _column("year", INTEGER, REQUIRED),
    _column("quarter", INTEGER, REQUIRED),
    *(_column(names, TEXT, MAY_BE_EMPTY) for names in ("country", "ship platform", "gear", "haulno haulnumber")),
    _column("stno stationname"),
)
FISH_KEY = (
    *HAUL_KEY,
    *map(
        _column, ("validaphiaid valid_aphia", "aphiaid aphia", "speccode speciescode", "speccodetype speciescodetype")
    ),
    _column("sex speciessex individualsex"),
    _column("lngtcode lengthcode", TEXT, MAY_BE_EMPTY),
    _column("lngtclass lngtclas lengthclass", NUMBER, MAY_BE_EMPTY),
)

_ID_PARTS = (f"coalesce({_code(part)}, '')" for part in ("country", "ship", "gear", "stno", "haulno"))
TOW = f"""source_file, source_row, lower(survey) as survey,
    concat_ws(':', year, quarter, {", ".join(_ID_PARTS)}) as tow_id"""
APHIA_ID = f"""coalesce({_code("validaphiaid")}, {_code("aphiaid")},
    if(coalesce({_code("speccodetype")}, 'W') = 'W', {_code("speccode")}, null))"""
# The readers take the length code "." for an empty cell.
FISH = f"""{TOW}, coalesce({APHIA_ID}, upper(speccodetype) || '-' || {_code("speccode")}) as species,
    case upper(sex) when 'M' then '1' when 'F' then '2' when 'B' then '2' else '0' end as sex,
    if(lngtclass > 0, lngtclass, null) / case when lngtcode is null or {digits("lngtcode")} = '0' then 10
        when {digits("lngtcode")} in ('1', '2', '5') then 1 end as length_cm"""

# A rectangle is half a degree by one. Spreadsheets turn a name such as 37E9 into a number.
RECTANGLE = """case
    when regexp_full_match(upper(statrec), '[0-9]{2}[A-M][0-9]') then upper(statrec)
    when shootlat >= 36 and shootlat < 85.5 and shootlong >= -40 and shootlong < 70 and shootlong <> -9
        then lpad((floor(2 * (shootlat - 36)) + 1)::integer::text, 2, '0')
            || 'BCDEFGHJKLM'[floor((shootlong + 40) / 10)::integer + 1] || floor(shootlong + 40)::integer % 10
    else 'none' end"""

HAULS = f"""(
    select {TOW}, year, 'q' || quarter as season, {RECTANGLE} as stratum, {_code("ship")} as vessel,
        try(make_date(year, month, day)) as date, nullif(shootlat, {MISSING}) as lat,
        if(shootlong = {MISSING} and shootlat = {MISSING}, null, shootlong) as lon, {_amount("depth")} as depth_m,
        nullif(bottemp, {MISSING}) as bottom_temp_c, {_amount("botsal")} as salinity,
        coalesce(upper(haulval) in {VALID_HAULS}, false) as is_accepted,
        upper(haulval) is not distinct from 'N' as is_lifeless,
        upper(datatype) is not distinct from '{PER_HOUR}' as is_per_hour,
        case when hauldur > 0 then hauldur / 60 when is_per_hour or is_lifeless then 1 end as effort,
        is_accepted and effort is not null and (is_lifeless or coalesce(upper(datatype) in {DATA_TYPES}, false))
            as valid,
        upper(country) as nation, coalesce({_code("stdspecreccode")}, '1') as standard_list,
        coalesce({_code("bycspecreccode")}, '1') as bycatch_list
    from datras_hauls
)"""
EACH_HAUL = """(
    from decoded_hauls qualify row_number() over (partition by survey, tow_id order by source_file, source_row) = 1
)"""

# Raw tables hold what was caught, so numbers per hour go back to the haul's duration.
RECORDS = f"""(
    select records.*, valid, if(is_per_hour, effort, 1) as to_haul
    from (
        select {FISH}, coalesce({_code("specval")}, '1') in {USABLE_RECORDS} as is_usable,
            upper(datras_lengths.sex) as sex_code, {_code("catidentifier")} as category, {_code("devstage")} as stage,
            {_amount("hlnoatlngt")} * if(subfactor > 0, subfactor, 1) as raised, {_amount("totalno")} as total,
            if(catcatchwgt > 0, catcatchwgt / 1000, null) as category_kg
        from datras_lengths
    ) as records
    inner join {EACH_HAUL} as hauls using (survey, tow_id)
    where species is not null
)"""
CATCH = "source_file, survey, tow_id, species"

# A category's total number and weight stand on each of its length rows.
CATEGORIES = f"""(
    select {CATCH}, is_usable, sex_code, category, stage, total, category_kg, to_haul,
        min(source_row) as source_row, nullif(sum(raised), 0) as from_lengths
    from length_records group by all
)"""
# Sexes that were weighed together repeat the weight, as do the parts (11, 12) of a pseudocategory.
WEIGHINGS = f"""(
    select {CATCH}, is_usable, left(category, 1) as main_category, category_kg, to_haul,
        min(source_row) as source_row, count(*) as parts,
        if(bool_and(coalesce(from_lengths, total) is not null), sum(coalesce(from_lengths, total)), null) as number
    from catch_categories group by all
)"""
CATCHES = f"""
    select {CATCH}, min(source_row) as source_row, '0' as sex,
        if(bool_and(weighed is not null) filter (is_usable), sum(weighed * to_haul) filter (is_usable), null)
            as weight_kg,
        if(bool_and(number is not null) filter (is_usable), sum(number * to_haul) filter (is_usable), null) as number
    from (select *, coalesce(category_kg, if(number = 0, 0, null)) as weighed from {WEIGHINGS})
    group by {CATCH}"""

PARTLY_RECORDED = (
    f"(from {EACH_HAUL} where valid and not is_lifeless and (standard_list <> '1' or bycatch_list <> '1'))"
)
_IS_STANDARD = " or ".join(
    f"standard_list = '{code}' and species in {tuple(species)}" for code, species in STANDARD_SPECIES.items()
)
# Which species a shortened list holds differs by survey and country, so their own records decide.
UNRECORDED = f"""
    with partial as {PARTLY_RECORDED},
    caught as (select survey, tow_id, species from raw.survey_catch semi join partial using (survey)),
    on_the_list as (
        select distinct survey, nation, standard_list, bycatch_list, species
        from caught inner join partial using (survey, tow_id)
    )
    select source_file, source_row, survey, tow_id, species, '0' as sex
    from partial
    inner join (select distinct survey, species from caught) as known using (survey)
    anti join on_the_list using (survey, nation, standard_list, bycatch_list, species)
    anti join caught using (survey, tow_id, species)
    where not ({_IS_STANDARD})"""


def _needs_a_survey(table: str) -> str:
    return once_per_file(
        f"{table} where survey is null", "the row names no Survey. Download the file from DATRAS again"
    )


def _needs_hauls(table: str) -> str:
    return once_per_file(f"{table} where not exists (from datras_hauls)", "there are no hauls. Add the HH records")


def _without_a_haul(table: str) -> str:
    rows = f"(select {TOW} from {table}) anti join decoded_hauls using (survey, tow_id)"
    return once_per_file(rows, "no HH record has this haul, so the row is not loaded")


HH = Layout(
    "datras_hauls",
    "DATRAS hauls (HH)",
    (
        *HAUL_KEY,
        _column("hauldur haulduration", NUMBER, MAY_BE_EMPTY),
        _column("haulval haulvalidity", TEXT, MAY_BE_EMPTY),
        _column("datatype", TEXT, MAY_BE_EMPTY),
        _column("statrec statisticalrectangle"),
        _column("stdspecreccode standardspeciescode"),
        _column("bycspecreccode byspecreccode bycatchspeciescode"),
        *(_column(name, INTEGER) for name in ("month", "day")),
        *(_column(names, NUMBER) for names in ("shootlat shootlatitude", "shootlong shootlongitude")),
        *(_column(names, NUMBER) for names in ("depth bottomdepth", "bottemp bottomtemperature")),
        _column("botsal bottomsalinity", NUMBER),
    ),
    steps={"decoded_hauls": HAULS},
    fills={
        "survey_tows": """
            select * exclude (is_accepted, is_lifeless, is_per_hour, nation, standard_list, bycatch_list)
            from decoded_hauls"""
    },
    fallbacks={
        # With no area, each rectangle has the same weight.
        "survey_strata": """
            select survey, stratum, min(source_file) as source_file,
                arg_min(source_row, (source_file, source_row)) as source_row
            from decoded_hauls
            where valid and stratum <> 'none' and survey not in (select lower(survey) from raw.survey_strata)
            group by survey, stratum order by survey, stratum"""
    },
    refusals=(_needs_a_survey("datras_hauls"),),
    warnings=(
        once_per_file(
            "decoded_hauls where is_accepted and not valid",
            "the haul has no duration, or no DataType of C, R, S or P, and is taken as not valid",
        ),
        once_per_file(
            PARTLY_RECORDED,
            "not all species were recorded in this haul. It is left out of the means of those that are not on its list",
        ),
    ),
)

HL = Layout(
    "datras_lengths",
    "DATRAS lengths (HL)",
    (
        *FISH_KEY,
        _column("hlnoatlngt numberatlength", NUMBER, MAY_BE_EMPTY),
        _column("subfactor subsamplingfactor", NUMBER, MAY_BE_EMPTY),
        _column("totalno totalnumber", NUMBER),
        _column("catcatchwgt speciescategoryweight", NUMBER),
        *map(_column, ("specval speciesvalidity", "catidentifier speciescategory", "devstage developmentstage")),
    ),
    steps={"length_records": RECORDS, "catch_categories": CATEGORIES},
    fills={
        "survey_catch": f"{CATCHES} order by source_file, source_row",
        "survey_lengths": f"""
            select {CATCH}, sex, length_cm, min(source_row) as source_row, sum(raised * to_haul) as number
            from length_records where is_usable and raised > 0 group by all order by source_file, source_row""",
    },
    fallbacks={"survey_catch": f"{UNRECORDED} order by source_file, source_row, species"},
    refusals=(_needs_a_survey("datras_lengths"), _needs_hauls("datras_lengths")),
    warnings=(
        _without_a_haul("datras_lengths"),
        once_per_file(
            f"datras_lengths where {APHIA_ID} is null and {_code('speccode')} is not null",
            "the species has no Aphia id, and is loaded under its code type and code, such as T-164712",
        ),
        once_per_file(
            "datras_lengths where hlnoatlngt > 0 and coalesce(subfactor, 0) <= 0",
            "SubFactor is missing and taken as 1",
        ),
        once_per_file(
            "length_records where valid and not is_usable",
            "SpecVal marks the record as invalid or incomplete. With no other record, the catch is unknown",
        ),
        once_per_file(
            "catch_categories where is_usable and abs(from_lengths - total) > 1 + 0.25 * total",
            "TotalNo is far from the sum of the raised lengths, which is used",
        ),
        once_per_file(
            f"{WEIGHINGS} where is_usable and parts > 1 and category_kg is not null",
            "the sexes or parts of a category give the same weight, which is counted once",
        ),
    ),
)

STAGE = _code("maturity")
CA = Layout(
    "datras_fish",
    "DATRAS fish (CA)",
    (
        *FISH_KEY,
        _column("age agerings individualage", INTEGER, MAY_BE_EMPTY),
        _column("canoatlngt noatalk noatlngt numberatlength", INTEGER, MAY_BE_EMPTY),
        _column("indwgt individualweight", NUMBER),
        *map(_column, ("maturity individualmaturity", "plusgr ageplusgroup")),
    ),
    fills={
        # A row stands for several like fish, and gives their mean weight.
        "specimens": f"""
            select * exclude (fish, copy) from (
                select *, unnest(range(fish)) as copy from (
                    select {FISH}, if(indwgt > 0, indwgt / 1000, null) as weight_kg, {_amount("age")} as age,
                        case when {STAGE} in {IMMATURE} then false when {STAGE} in {MATURE} then true end as mature,
                        coalesce({_amount("canoatlngt")}, 1) as fish
                    from datras_fish
                ) semi join decoded_hauls using (survey, tow_id)
                where species is not null and length_cm is not null
            ) order by source_file, source_row"""
    },
    unless=frozenset({"subfactor", "subsamplingfactor"}),
    refusals=(
        _needs_a_survey("datras_fish"),
        _needs_hauls("datras_fish"),
        once_per_file(
            f"datras_fish where canoatlngt > {MOST_FISH_A_ROW}", f"the row stands for over {MOST_FISH_A_ROW:,} fish"
        ),
    ),
    warnings=(
        _without_a_haul("datras_fish"),
        once_per_file(
            f"(select {FISH} from datras_fish) where species is null or length_cm is null",
            "the fish has no species or length, and is not loaded",
        ),
        once_per_file(
            f"datras_fish where {STAGE} not in {(*IMMATURE, *MATURE)}",
            "the maturity stage is abnormal or on a national scale, and is read as unknown",
        ),
        once_per_file("datras_fish where plusgr = '+'", "the age is a plus group, and is read as that age"),
    ),
)

LAYOUTS = (HH, HL, CA)
