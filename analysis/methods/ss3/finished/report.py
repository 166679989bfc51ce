"""Report.sso and its companions as one record, with whatever is wrong with the run."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from math import isfinite, nan

import numpy as np

from ....errors import DataError
from ....schema.population import Failure
from ..record import Bases, Estimate, Parameter, Record
from . import by_age, companions, compositions, definitions, estimates, fits
from .tables import Output, UnknownLayoutError, is_number

Read = Callable[[str], str | None]
# Tables that SS3 writes in this order whenever its contents list has them.
LATE_TABLES = ("INDEX_2", "AGE_SELEX", "NUMBERS_AT_AGE", "Biology_at_age", "Z_AT_AGE_Annual_1")
LISTED_AS = {"Z_AT_AGE_Annual_1": "Dynamic_Bzero"}
BENCHMARK = re.compile(r"_(unfished|Btgt|F01|SPR|MSY)$")
NO_HESSIAN = "so it has no standard errors, and nothing shows that it ended at a minimum."


def _version(report: Output) -> str:
    found = re.match(r"\W*#V(\d\.\d+)([\w.]*)", report.text[:100])
    if not found:
        raise DataError(f"{report.name} is not a Report.sso: it does not start with SS3's version, such as #V3.30.22.")
    if found[1] != "3.30":
        raise DataError(f"{report.name} is from Stock Synthesis {found[1]}, and only 3.30 is read. Convert the model.")
    if report.opening("Convergence_Level") is None:
        raise DataError(f"{report.name} has no Convergence_Level, so it is damaged or is not the run's Report.sso.")
    return found[1] + found[2].rstrip("._")


def _cut(report: Output) -> str | None:
    """Where the file ends too soon."""
    opening = "\n".join(report.lines[: report.starts.get("DEFINITIONS", 0)])
    for table in reversed(LATE_TABLES):
        if table in report:
            break
        mark = re.search(rf"^([XY]) +{LISTED_AS.get(table, table)}", opening, re.MULTILINE)
        # An X does not promise a table, but every version ends with those of an unfished stock once it starts on them.
        is_due = table == "INDEX_2" or (table == LATE_TABLES[-1] and "NUMBERS_AT_AGE" in report)
        if mark and (mark[1] == "Y" or is_due):
            missing = LISTED_AS.get(table, table)
            return f"{report.name} ends before its table {missing} does"
    before, last = (line.split() for line in report.lines[-2:])
    is_whole = not last or len(last) == len(before) or last[0].startswith(("#", "Note", "Z"))
    return None if is_whole else f"{report.name} ends in the middle of a line"


def _without_last_table(report: Output) -> None:
    """The table in which a file was cut may lack rows."""
    last = max(report.starts, key=report.starts.__getitem__)
    if last not in ("DEFINITIONS", "LIKELIHOOD", "PARAMETERS", "DERIVED_QUANTITIES"):
        del report.starts[last]


def _problem(record: Record, report: Output, cut: str | None, largest_gradient: float) -> tuple[Failure, str | None]:
    if cut:
        return "was cut short", cut
    if not any(each.is_estimated for each in record.parameters):
        return "estimated nothing", "no parameter is active, so its numbers follow from the start values alone"
    if not isfinite(record.objective + record.max_gradient + record.annual.ssb[record.is_modelled].sum()):
        return "did not converge", "its objective, gradient or spawning output is not a number"
    if record.max_gradient > largest_gradient:
        return "did not converge", f"the largest gradient is {record.max_gradient:.2g}, above {largest_gradient:g}"
    if not record.has_errors and "not positive definite" in (report.opening("Hessian") or ""):
        return "did not converge", "SS3 wrote no standard errors and says that the Hessian is not positive definite"
    return "did not converge", None


def _error_warnings(record: Record, report: Output) -> Iterator[str]:
    hessian = report.opening("Hessian") or ""
    if record.has_errors and "not positive definite" in hessian:
        yield "SS3 says that the Hessian is not positive definite, and that its standard errors are not to be trusted."
    elif not record.has_errors and "Not requested" in hessian:
        yield f"The run was made without a Hessian, {NO_HESSIAN}"
    elif not record.has_errors:
        yield f"The run has no Hessian: it failed, was not asked for, or SS3 was stopped first, {NO_HESSIAN}"


def _computed(derived: Mapping[str, Estimate], last_year: int) -> dict[str, Estimate]:
    """Without the zeros that stand for benchmarks and forecast years that SS3 did not reach."""

    def is_computed(label: str, value: float) -> bool:
        year = re.search(r"_(\d+)$", label)
        return value != 0 if BENCHMARK.search(label) else not (year and int(year[1]) > last_year and value == 0)

    return {label.replace("_F01", "_Btgt"): each for label, each in derived.items() if is_computed(label, each.value)}


def _with_targets(record: Record) -> Bases:
    """The SPR target is stated with the basis of SPRratio, or else follows from the curve per recruit."""

    def value(label: str) -> float:
        return record.estimate(label).value

    bases, spr_target, curve = record.bases, nan, record.per_recruit
    if stated := re.search(r"SPR_(\d+(?:\.\d+)?)%", bases.spr_ratio):
        spr_target = float(stated[1]) / 100
    elif curve is not None and value("annF_SPR") > 0:
        spr_target = round(float(np.interp(value("annF_SPR"), curve[0], curve[2])), 2)
    shares = [value("SSB_Btgt") / value(label) for label in ("SSB_unfished", "SSB_Virgin") if value(label) > 0]
    share = min(shares, key=lambda each: abs(each - round(each, 2)), default=nan)
    return replace(bases, spr_target=spr_target, biomass_target=round(share, 3))


@contextmanager
def _optional(warnings: list[str]) -> Iterator[None]:
    try:
        yield
    except UnknownLayoutError as error:
        warnings.append(f"{error} It is left out.")


def _with_details(record: Record, report: Output) -> Record:
    """The tables that only add to the report."""
    layout, warnings, age_rows = record.layout, list(record.warnings), None
    with _optional(warnings):
        age_rows = by_age.age_selectivity(report)
        record = replace(record, curves=by_age.curves(report, age_rows, layout))
    with _optional(warnings):
        record = replace(record, biology=by_age.biology(report, layout, by_age.spawning_output(age_rows, layout)))
    with _optional(warnings):
        if at_age := by_age.at_age(report, layout):
            record = replace(record, at_age=at_age, layout=replace(layout, oldest_age=at_age.numbers.shape[1] - 1))
    with _optional(warnings):
        record = replace(record, stock_recruit_curve=by_age.stock_recruit_curve(report, record.derived))
    with _optional(warnings):
        record = replace(record, per_recruit=by_age.per_recruit(report))
    is_in_mt = by_age.is_ssb_in_mt(report, record.parameters, next(iter(record.biology), None))
    return replace(record, bases=replace(_with_targets(record), is_ssb_in_mt=is_in_mt), warnings=warnings)


def _main(report: Output, version: str) -> Record:
    fleets = definitions.fleet_rows(report)
    objective, components = estimates.likelihood(report)
    parameters: Sequence[Parameter] = estimates.parameters(report)
    stated = estimates.derived(report)
    series = report.required("TIME_SERIES", "Area", "Era", "SpawnBio")
    layout = definitions.layout(report, series, [row.fleet for row in fleets])
    annual = estimates.annual(report, series, layout)
    derived = _computed(stated, int(annual.years[-1]))
    lambdas = estimates.by_fleet(report, len(fleets))
    unweighted = ", ".join(fleets[at - 1].fleet.name for at in fits.unweighted_indices(report, len(fleets), lambdas))
    gradient = (report.opening("Convergence_Level") or "").partition(" ")[0]
    return Record(
        source="finished",
        version=version,
        layout=layout,
        bases=replace(definitions.bases(report), btgt_is_f01="SSB_F01" in stated),
        annual=annual,
        derived=derived,
        parameters=parameters,
        objective=objective,
        components=components,
        max_gradient=abs(float(gradient)) if is_number(gradient) else nan,
        problem=None,
        has_errors=any(each.se > 0 for each in derived.values()),
        fleet_components={name: values for name, values in lambdas.items() if name.endswith("_like")},
        totals=fits.totals(report, fleets, lambdas, layout),
        warnings=estimates.check_total(report, objective, components),
        notes=[f"These indices have a lambda of 0, and are left out: {unweighted}."] * bool(unweighted),
    )


def _with_companions(record: Record, report: Output, read: Read) -> Record:
    texts, warnings, notes = {}, list(record.warnings), list(record.notes)
    for name in companions.COMPANIONS:
        if (text := read(name)) is not None and companions.is_of_run(text, report):
            texts[name] = text
        elif text is not None:
            warnings.append(f"{name} is from another run than {report.name}, and is not read.")
    if text := texts.get(companions.COMPOSITIONS):
        lambdas = estimates.by_fleet(report, len(record.layout.fleets))
        with _optional(warnings):
            samples, unshown = compositions.samples(Output(companions.COMPOSITIONS, text), record.layout, lambdas)
            record = replace(record, samples=samples)
            notes += [f"The run also has data on {' and '.join(unshown)}, whose fits are not shown."] * bool(unshown)
    elif any(record.components.get(name) for name in ("Length_comp", "Age_comp", "SizeFreq")):
        warnings.append(f"The run fits compositions, but without its {companions.COMPOSITIONS} they are not shown.")
    if record.has_errors and (text := texts.get(companions.CORRELATIONS)):
        benchmarks = [label for label in record.derived if BENCHMARK.search(label)]
        yearly = [label for label in record.derived if label.startswith("F_")]
        labels = {*benchmarks, *yearly, f"SSB_{record.layout.last_year}"}
        pairs, between = companions.correlations(companions.CORRELATIONS, text, labels)
        record = replace(record, correlations=pairs, derived_correlations=between)
    rule = companions.forecast_rule(texts.get(companions.FORECAST, ""))
    return replace(record, bases=replace(record.bases, forecast_at=rule), warnings=warnings, notes=notes)


def read_run(name: str, text: str, beside: Read | None, largest_gradient: float) -> Record:
    """`beside` reads the companion files. A peel or sensitivity run needs none."""
    report = Output(name, text)
    version = _version(report)
    if "DEFINITIONS" not in report:
        raise report.lacks("DEFINITIONS")
    if cut := _cut(report):
        _without_last_table(report)
    with np.errstate(all="ignore"):
        record = _with_details(_main(report, version), report)
    failure, problem = _problem(record, report, cut, largest_gradient)
    warnings = [*record.warnings, *(() if problem else _error_warnings(record, report))]
    record = replace(record, failure=failure, problem=problem, warnings=warnings)
    return _with_companions(record, report, beside) if beside else record
