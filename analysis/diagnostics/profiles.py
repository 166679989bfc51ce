"""Profiles of the objective."""

from __future__ import annotations

from collections.abc import Container
from difflib import get_close_matches

from ..arrays import or_nan, stacked
from ..errors import DataError
from ..fitting.run import Run
from ..parallel import on_all_cores
from ..schema.diagnostics import ProfileComponents, ProfilePoint, Profiles
from .runs import SAME_OPTIMUM, Diagnostic, Reruns, run_row
from .settings import RerunSettings, nested


def _profile_warnings(rows: list[ProfilePoint], estimated: Container[str], best: float | None) -> list[str]:
    """Holding an estimated parameter can only raise the objective, unless the fit missed its optimum."""
    failed, lower = [], []
    for row in rows:
        point = f"{row['parameter']} = {row['value']:g}"
        if not row["converged"]:
            failed.append(point)
        if (
            best is not None
            and row["parameter"].lower() in estimated
            and or_nan(row["objective"]) < best - SAME_OPTIMUM
        ):
            lower.append(point)
    warnings = []
    if failed:
        warnings.append(f"The profile did not converge at {'; '.join(failed)}, and is drawn without those points.")
    if lower:
        warnings.append(f"The profile finds a better fit at {'; '.join(lower)}, so the estimates are not the optimum.")
    return warnings


def profiles(reruns: Reruns, settings: RerunSettings) -> Diagnostic[Profiles]:
    """Over an estimated parameter, or over a setting such as natural mortality."""
    labels = {label.lower(): label for label in reruns.parameters}
    keys = settings.of_one_run()
    for name in settings.profiles:
        if name.lower() not in labels and name.lower().partition(".")[0] not in keys:
            near = get_close_matches(name, [*labels.values(), *keys], 3, 0.3)
            raise DataError(f"profiles: {name} is no estimated parameter or setting. The nearest: {'; '.join(near)}.")

    def run(point: tuple[str, float]) -> Run:
        name, value = point
        if reruns.held and name.lower() in labels:
            return reruns.held(labels[name.lower()], value)
        return reruns.changed(nested(name, value))

    points = [(name, value) for name, values in settings.profiles.items() for value in sorted(values)]
    runs = list(zip(points, on_all_cores(run, points), strict=True))
    rows = [ProfilePoint(parameter=name, value=value, **run_row(each)) for (name, value), each in runs]
    parts = (
        ProfileComponents(
            parameter=name, value=value, component=list(run.components), objective=list(run.components.values())
        )
        for (name, value), run in runs
        if run.converged
    )
    warnings = _profile_warnings(rows, labels, reruns.base.objective)
    return Diagnostic(
        Profiles(points=rows), warnings, {"profiles": stacked(rows), "profile_components": stacked(parts)}
    )
