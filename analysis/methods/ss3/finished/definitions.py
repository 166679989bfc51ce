"""A run's dimensions and fleets, and what its reported quantities are."""

from __future__ import annotations

import re
from dataclasses import dataclass
from math import nan
from typing import Literal

from ....errors import DataError
from ..record import Bases, Fleet, FleetKind, Layout, Target
from .tables import Output, Table, is_number

FLEET_KINDS: dict[int, FleetKind] = {1: "catch", 2: "bycatch", 3: "survey", 4: "predator"}
F_UNITS = {"Exploit(bio)": 1, "Exploit(num)": 2, "sum(full_Fs)": 3, "unweighted": 5, "Z-M": 4}
NUMBERS = 2  # as a fleet's catch unit


@dataclass(frozen=True)
class FleetRow:
    fleet: Fleet
    index_units: int  # 0 numbers, 1 biomass; higher codes are for effort, recruitment and the like
    index_errors: float  # -1 normal; otherwise in logs


def setting(report: Output, label: str) -> float | None:
    """A number that DEFINITIONS states, where this version does."""
    found = re.search(rf"^{re.escape(label)}\S* (\S+)", report.notes("DEFINITIONS"), re.MULTILINE)
    return float(found[1]) if found and is_number(found[1]) else None


def _early_fleet_table(report: Output) -> Table:
    """Early versions have no header, and each fleet's name follows a comment sign."""
    header = ["fleet_type", "timing", "area", "catch_units", "catch_mult", "survey_units", "survey_error", "Fleet_name"]
    found = [(line, cells) for line, cells in report.section("DEFINITIONS") if "#" in cells[7:] and is_number(cells[0])]
    rows = [[*cells[: cells.index("#")][:5], *cells[: cells.index("#")][-2:], cells[-1]] for _, cells in found]
    return Table(report.name, "DEFINITIONS", header, rows, [line for line, _ in found])


def fleet_rows(report: Output) -> list[FleetRow]:
    if "DEFINITIONS" not in report:
        raise report.lacks("DEFINITIONS")
    has_header = re.search(r"^Fleet fleet_type", report.notes("DEFINITIONS"), re.MULTILINE)
    table = report.required("DEFINITIONS", "Fleet", "fleet_type") if has_header else _early_fleet_table(report)
    if not table:
        raise table.error("it lists no fleets.")
    names = table.texts("Fleet_name", "fleet_name")
    names = [f"{name} ({at})" if names.count(name) > 1 else name for at, name in enumerate(names, 1)]
    columns = (table.integers(name).tolist() for name in ("fleet_type", "catch_units", "area", "survey_units"))
    return [
        FleetRow(Fleet(name, FLEET_KINDS.get(kind, "survey"), units == NUMBERS, area), index_units, errors)
        for name, errors, kind, units, area, index_units in zip(
            names, table.numbers("survey_error").tolist(), *columns, strict=True
        )
    ]


def season_lengths(report: Output, seasons: int) -> list[float]:
    """In years."""
    found = re.search(r"^Season_Durations\S* (.*)", report.notes("DEFINITIONS"), re.MULTILINE)
    lengths = [float(cell) for cell in found[1].split() if is_number(cell)] if found else []
    if len(lengths) != seasons or min(lengths) <= 0:
        raise DataError(f"{report.name}, table DEFINITIONS: Season_Durations does not fit the {seasons} seasons.")
    return lengths


def layout(report: Output, series: Table, fleets: list[Fleet]) -> Layout:
    """The years, areas and seasons are those of TIME_SERIES, since early versions state them nowhere else."""
    years = series.having("Era", "TIME").integers("Yr")
    if not len(years):
        raise series.error("it has no rows for the years of the model.")
    first, last, seasons = int(years.min()), int(years.max()), int(series.integers("Seas").max())
    for label, year in (("Start_year", first), ("End_year", last)):
        if (stated := setting(report, label)) not in (None, year):
            raise series.error(f"it runs from {first} to {last}, but {label} is {stated:g}. The file is incomplete.")
    has_males = any(name.startswith("SmryBio_SX:2") for name in series.header)
    patterns = sum(name.startswith("SpawnBio_GP") for name in series.header)
    summary_age = re.search(r"BioSmry_age:_(\d+)", report.notes("TIME_SERIES", 1))
    retrospective = setting(report, "Retro_year")
    return Layout(
        first_year=first,
        last_year=last,
        fleets=fleets,
        oldest_age=int(setting(report, "Max_age") or 0),
        sexes=int(abs(setting(report, "N_sexes") or 1 + has_males)),
        areas=int(series.integers("Area").max()),
        seasons=seasons,
        morphs=int(max(patterns, 1) * (setting(report, "N_platoons") or 1)),
        months_per_year=round(12 * sum(season_lengths(report, seasons)), 1),
        summary_age=int(summary_age[1]) if summary_age else None,
        retrospective_year=int(retrospective) if retrospective and first <= retrospective < last else None,
    )


def _stated(report: Output, label: str) -> str:
    found = re.search(rf"^{label}\S*: ?(.*)", report.notes("DERIVED_QUANTITIES", 8), re.MULTILINE)
    return found[1].strip() if found else ""


def _f_divisor(text: str) -> Target | None:
    divisor = text.partition(";")[0].partition("/")[2].lower()
    if not divisor:
        return None
    if "msy" in divisor:
        return "msy"
    return "spr" if "spr" in divisor else "btgt"


def _msy_rule(report: Output) -> Literal["yield", "spr", "btgt", "other"]:
    found = re.search(r"MSY_basis:(.*)", report.notes("Kobe_Plot", 5))
    text = found[1].lower() if found else "calculate"
    if "=fspr" in text:
        return "spr"
    if re.search(r"=f\(?b", text):
        return "btgt"
    return "yield" if re.search("calculate|maximize_(dead|retained)_catch", text) else "other"


def bases(report: Output) -> Bases:
    """Without the targets and the unit of spawning output, which take the run's numbers."""
    f_text = _stated(report, "F_(?:std_)?report_basis")
    ages = re.search(r"ages\D*(\d+)\D(\d+)", f_text)
    averaged = re.search(r"multi\D*(\d+)", f_text) or re.search(
        r"averaged over N years: (\d+)", report.notes("EXPLOITATION", 12)
    )
    return Bases(
        f_units=next((code for words, code in F_UNITS.items() if words in f_text), None),
        f_ages=(int(ages[1]), int(ages[2])) if ages else None,
        f_over=_f_divisor(f_text),
        f_mean_years=max(int(averaged[1]), 1) if averaged else 1,
        f_is_log=bool(re.search(r"log|\bln\b", f_text, re.IGNORECASE)),
        spr_ratio=_stated(report, "SPR_(?:std_report|report|ratio)_basis"),
        b_ratio=_stated(report, "B_ratio_denominator"),
        spr_target=nan,
        msy_rule=_msy_rule(report),
    )
