"""The likelihood, parameters, derived quantities and time series of Report.sso."""

from __future__ import annotations

import re
from dataclasses import replace
from math import isfinite, nan

import numpy as np

from ....arrays import Floats
from ....errors import DataError
from ..record import Annual, Estimate, Layout, Parameter
from .definitions import season_lengths
from .tables import Output, Table, any_label, is_number, number

# Earlier versions' labels, and the present ones.
RENAMED = {
    "^SPB_": "SSB_",
    "^Fstd_": "annF_",
    "^TotYield_": "Dead_Catch_",
    "^RetYield_": "Ret_Catch_",
    "_SPRtgt$": "_SPR",
    "_Unfished$": "_unfished",
}
SUM_TOLERANCE = 1e-3


def known_error(se: float) -> float:
    """SS3 prints 0 where it has no standard error."""
    return se if se > 0 else nan


def present_label(label: str) -> str:
    for old, new in RENAMED.items():
        label = re.sub(old, new, label)
    return label


def likelihood(report: Output) -> tuple[float, dict[str, float]]:
    """The total, and its components times their lambdas."""
    table = report.required("LIKELIHOOD", "Component", is_row=any_label)
    ends = [at for at, row in enumerate(table.rows) if row[0] in ("_", "Fleet:")]
    table = table.where(np.arange(len(table)) < min(ends, default=len(table)))
    values = dict(zip(table.texts("Component"), table.numbers("logL*Lambda").tolist(), strict=True))
    if "TOTAL" not in values:
        raise table.error("it has no row TOTAL.")
    return values.pop("TOTAL"), {name: value for name, value in values.items() if "info_only" not in name}


def by_fleet(report: Output, fleet_count: int) -> dict[str, list[float]]:
    """The rows `*_like` and `*_lambda`, without their totals."""
    found: dict[str, list[float]] = {}
    for line, cells in report.section("LIKELIHOOD"):
        if len(cells) == fleet_count + 2 and cells[0].endswith(("_like:", "_lambda:")):
            try:
                found.setdefault(cells[0].removesuffix(":"), [number(cell) for cell in cells[2:]])
            except ValueError:
                raise DataError(f"{report.name}, line {line}, table LIKELIHOOD: a value is not a number.") from None
    return found


def parameters(report: Output) -> list[Parameter]:
    table = report.required("PARAMETERS", "Label", "Value")
    is_estimated = [is_number(cell) for cell in table.texts("Active_Cnt")]
    found = [
        Parameter(label, value, estimated)
        for label, value, estimated in zip(
            table.texts("Label"), table.numbers("Value").tolist(), is_estimated, strict=True
        )
    ]
    active = table.where(is_estimated)  # the rows of the others can be short
    columns = (active.numbers(name).tolist() for name in ("Parm_StDev", "Min", "Max"))
    for at, status, se, lower, upper in zip(
        np.flatnonzero(is_estimated), active.texts("Status"), *columns, strict=True
    ):
        is_on_bound = status in ("LO", "HI")
        found[at] = replace(found[at], se=known_error(se), lower=lower, upper=upper, is_on_bound=is_on_bound)
    return found


def derived(report: Output) -> dict[str, Estimate]:
    first = "LABEL" if "\nLABEL " in report.notes("DERIVED_QUANTITIES", 8) else "Label"
    table = report.required("DERIVED_QUANTITIES", first, "Value", is_row=any_label)
    table = table.where([len(row) > 1 or bool(re.search(r"_\d+$", row[0])) for row in table.rows])
    values, errors = table.numbers("Value").tolist(), table.numbers("StdDev").tolist()
    return {
        present_label(label): Estimate(value, known_error(se))
        for label, value, se in zip(table.texts(first), values, errors, strict=True)
    }


def _expected_recruits(report: Output, years: np.ndarray) -> Floats | None:
    table = report.table("SPAWN_RECRUIT", "SpawnBio", "exp_recr", is_row=any_label)
    if table is None:
        return None
    table = table.where([is_number(row[0]) for row in table.rows])
    by_year = dict(zip(table.integers("Yr", "year").tolist(), table.numbers("exp_recr").tolist(), strict=True))
    return np.array([by_year.get(year, nan) for year in years.tolist()])


def _whole_years(series: Table, layout: Layout) -> Table:
    """Every year of the model must have all its rows. A forecast ends at the first year that lacks any, or fish."""
    rows = series.having("Era", "TIME", "FORE")
    years, has_fish = rows.integers("Yr"), rows.numbers("Bio_all") > 0
    last = layout.first_year - 1
    while (years == last + 1).sum() == layout.areas * layout.seasons:
        if last >= layout.last_year and not has_fish[years == last + 1].any():
            break
        last += 1
    if last < layout.last_year:
        raise series.error(f"{last + 1} does not have one row for each area and season.")
    return rows.where((years >= layout.first_year) & (years <= last))


def annual(report: Output, series: Table, layout: Layout) -> Annual:
    rows = _whole_years(series, layout)
    place, season = rows.integers("Yr") - layout.first_year, rows.integers("Seas")
    if season.min() < 1:
        raise rows.error("Seas is below 1.", int(season.argmin()))
    years = np.arange(layout.first_year, layout.first_year + place.max() + 1)
    lengths = np.array(season_lengths(report, layout.seasons))[season - 1]

    def total(values: Floats) -> Floats:
        return np.bincount(place, values).astype(float)

    def of_fleets(column: str, weights: Floats | float = 1.0) -> Floats:
        names = [f"{column}:_{fleet}" for fleet in range(1, len(layout.fleets) + 1)]
        return np.array([total(rows.optional(name, default=0) * weights) for name in names])

    def in_its_season(name: str) -> Floats:
        is_blank = np.array([cell == "_" for cell in rows.texts(name)])
        return total(np.where(is_blank, 0, rows.numbers(name)))

    is_pope = any(name.startswith("Hrate:_") for name in rows.header)
    return Annual(
        years=years,
        biomass=total(np.where(season == 1, rows.numbers("Bio_all"), 0)),
        summary_biomass=total(np.where(season == 1, rows.numbers("Bio_smry"), 0)),
        ssb=in_its_season("SpawnBio"),
        recruits=in_its_season("Recruit_0"),
        dead_catch=of_fleets("dead(B)"),
        retained_catch=of_fleets("retain(B)"),
        fleet_f=of_fleets("Hrate") if is_pope else of_fleets("F", lengths),
        expected_recruits=_expected_recruits(report, years),
    )


def check_total(report: Output, total: float, components: dict[str, float]) -> list[str]:
    summed = sum(components.values())
    size = sum(map(abs, components.values()))
    if not isfinite(summed + total) or abs(summed - total) <= SUM_TOLERANCE * size:
        return []
    return [f"The components of the objective in {report.name} add up to {summed:.6g}, but its total is {total:.6g}."]
