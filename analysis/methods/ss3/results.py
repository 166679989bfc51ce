"""Gathers what a run of Stock Synthesis reports, whether SS3 finished it or codend fitted it."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ...arrays import or_nan
from ...diagnostics.checklist import Fitted, checklist, verdict_warnings
from ...diagnostics.reruns import Diagnosis
from ...diagnostics.runs import intervals, series_summary
from ...file_data import CONSUMPTION
from ...result import Result
from ...schema.diagnostics import Check
from .record import Record
from .reported import fitted, tables
from .reported.f_scale import FScale
from .reported.limits import Limits
from .reported.series import Yearly, units
from .schema import Ss3Summary
from .settings import Ss3Settings

TITLE = "Stock Synthesis"
STRICT_GRADIENT = 1e-3  # that codend's own fits must reach
FIRST_CALENDAR_YEAR = 1400
DIVISORS = {
    "Virgin_Biomass": "the virgin level",
    "B_MSY": "that at MSY",
    "Initial_Biomass": "that of the first year",
    "End_Biomass": "that of the last year",
    "StartYr_Biomass": "that of the first year",
    "EndYr_Biomass": "that of the last year",
    "Dyn_Bzero": "that of the same year without fishing",
    "Bmark_Biomass": "the unfished level",
}


def _warnings(yearly: Yearly, ssb_unit: str, settings: Ss3Settings) -> Iterator[str]:
    record, layout = yearly.record, yearly.record.layout
    if ssb_unit != "mt" and not settings.spawning_unit:
        cause = (
            "The run's spawning output is not in mt"
            if record.bases.is_ssb_in_mt is False
            else ("The run does not show the unit of its spawning output")
        )
        yield f"{cause}, so it is given in {ssb_unit}. Set spawning_unit to name them."
    if not yearly.has_own_f:
        yield "The run reports no F that can be used, so F here is its dead catch over its summary biomass."
    if layout.months_per_year != 12:
        yield f"The run's years are {layout.months_per_year:g} months long. F, recruits and catches are of such a step."
    elif layout.first_year < FIRST_CALENDAR_YEAR:
        yield "The run's years are not calendar years. If they stand for quarters, so do its F, catches and limits."
    if layout.retrospective_year:
        yield f"This is a retrospective run: it fits no data after {layout.retrospective_year}, other than the catch."
    if any(fleet.name.lower() == CONSUMPTION and fleet.kind == "catch" for fleet in layout.fleets):
        yield "The fleet named consumption is a fishing fleet in this run, so it is part of F and of every catch limit."


def _ratio_bases(yearly: Yearly, names: dict[str, str]) -> dict[str, str]:
    bases = yearly.record.bases
    share, _, divisor = bases.b_ratio.partition("*")
    over = DIVISORS.get(divisor, divisor.replace("_", " "))
    over = over if share == "100%" else f"{share} of {over}".removesuffix(" of ")
    spr = re.sub(r"\s+", " ", bases.spr_ratio.replace("_", " ").replace("-", " − ").replace("/", " / "))
    found = {
        "spr_ratio": spr.removeprefix("raw ") or "SPR ratio",
        "biomass_ratio": f"Spawning over {over or 'its basis'}",
    }
    return found | ({"f_ratio": f"F over {names[bases.f_over]}"} if bases.f_over else {})


def _convergence(record: Record) -> str:
    gradient = f"The largest gradient is {record.max_gradient:.2g}"
    return gradient + (", and the Hessian gave standard errors" if record.has_errors else "; there is no Hessian")


def _checks(record: Record) -> list[Check]:
    """Of a finished run, whose gradient may be larger than codend would stop at."""
    if record.source != "finished" or record.problem:
        return []
    is_small, gradient = record.max_gradient <= STRICT_GRADIENT, f"{record.max_gradient:.2g}"
    return [
        Check(check="The run has a Hessian", passed=record.has_errors, required=True, detail=""),
        Check(check=f"Its gradient is at most {STRICT_GRADIENT:g}", passed=is_small, required=False, detail=gradient),
    ]


@np.errstate(all="ignore")
def result_of_run(yearly: Yearly, settings: Ss3Settings, diagnostics: Result[Diagnosis]) -> Result[Ss3Summary]:
    record, layout, scale = yearly.record, yearly.record.layout, FScale(yearly)
    run = scale.run(yearly.run())
    limits, observations = Limits(yearly, settings), fitted.observations(record)
    found: Fitted = {
        **series_summary(run, scale.errors),
        "problem": record.problem or (None if run.converged else "its estimates are not numbers"),
        "convergence": _convergence(record),
        **observations.summary(),
        **diagnostics.summary,  # type: ignore[typeddict-item]  # mypy wants the optional keys in it too
    }
    if not run.converged:
        found["failure"] = record.failure
    on_bounds = [each.label for each in record.parameters if each.is_on_bound]
    f_divisor = scale.divisor if scale.name else None
    verdict = checklist(found, on_bounds=on_bounds, more=_checks(record), f_divisor=f_divisor)
    own_units = units(record, settings.spawning_unit) | ({"f": f"times {scale.name}"} if scale.name else {})
    summary: Ss3Summary = {
        **found,
        "max_gradient": record.max_gradient,
        "parameters": sum(each.is_estimated for each in record.parameters),
        "on_bounds": on_bounds,
        "undetermined": list(record.undetermined),
        "components": record.components,
        "settings": settings.model_dump(mode="json"),
        "columns": {},
        **verdict,
        "units": own_units,
        "is_ssb_a_weight": own_units["ssb"] == "mt",
        "f_basis": yearly.f_basis + (f", over {scale.name}" if scale.name else ""),
        "f_divisor": scale.divisor,
        "ages": list(range(layout.oldest_age + 1)),
        "fleets": [fleet.name for fleet in layout.fleets if fleet.kind != "survey"],
        "predation_fleets": [fleet.name for fleet in layout.fleets if fleet.kind == "predator"],
        "reference_points": {name: scale.point(point) for name, point in limits.points().items()},
        "reference_names": limits.names(),
        "usual_reference": limits.usual_reference,
        "source": record.source,
        "version": record.version,
        "areas": layout.areas,
        "seasons": layout.seasons,
        "sexes": layout.sexes,
        "morphs": layout.morphs,
        "months_per_year": layout.months_per_year,
        "has_errors": record.has_errors,
        "ratio_bases": _ratio_bases(yearly, limits.names()),
        "forecast": [{**year, "f": or_nan(year["f"]) / scale.divisor} for year in limits.forecast()],
        "forecast_reference": limits.forecast_target[0],
        "notes": list(record.notes),
        "warnings": [
            *verdict_warnings(TITLE, found, verdict),
            *record.warnings,
            *_warnings(yearly, own_units["ssb"], settings),
            *diagnostics.warnings,
        ],
    }
    columns = {"estimates": intervals(run, scale.errors)} | tables.tables(yearly) | fitted.tables(record, observations)
    return Result(
        summary,
        columns=columns | diagnostics.columns,
        files=dict(record.files),
        outlook=scale.outlook(record.outlook) if run.converged else None,
        stated=limits.stated() if run.converged else None,
    )
