"""Diagnostics that fit a model again: retrospective peels, jittered starts, profiles and sensitivity runs."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, ValidationError, model_validator

from codend.analysis.arrays import Z_90, Columns, Floats, list_years, lognormal_sd, stacked
from codend.analysis.method import DataError, Result
from codend.analysis.parallel import on_all_cores
from codend.analysis.population.fit import Run
from codend.analysis.settings import (
    DEFAULT_SEED,
    KeyPath,
    Name,
    Positive,
    Seed,
    Settings,
    Several,
    overridden,
    plain_key,
)

DEFAULT_PEELS = 7
FEWEST_YEARS = 5  # that a peel leaves
SAME_OPTIMUM = 0.01
_DIAGNOSTIC_KEYS = ("peels", "jitters", "profiles", "sensitivities")


def _paths(changes: Mapping[str, Any]) -> Iterator[KeyPath]:
    for key, value in changes.items():
        for spelling in {str(key), plain_key(key)}:
            yield (spelling,)
            yield from ((spelling, *path) for path in (_paths(value) if isinstance(value, dict) else ()))


class SensitivitySettings(Settings):
    BASE_RUN_ONLY: ClassVar[tuple[str, ...]] = ()

    sensitivities: Annotated[dict[Name, dict[str, Any]], Field(max_length=100)] = Field(default_factory=dict)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """These settings with some replaced, and without the diagnostics."""
        merged = overridden(self, changes)
        try:
            return self.model_validate({key: value for key, value in merged.items() if key not in _DIAGNOSTIC_KEYS})
        except ValidationError as error:
            first = error.errors()[0]
            cause = "unknown key" if first["type"] == "extra_forbidden" else first["msg"].removeprefix("Value error, ")
            raise DataError(": ".join(filter(None, [".".join(map(str, first["loc"])), cause]))) from None

    @model_validator(mode="after")
    def _sensitivities_are_valid(self) -> Self:
        for name, changes in self.sensitivities.items():
            try:
                self.changed(changes)
            except DataError as error:
                raise ValueError(f"in the sensitivity run {name}, {error}") from None
        return self

    def idle_settings(self) -> dict[KeyPath, str]:
        """A setting that only a sensitivity run uses is not idle, and one that a run changes must act in it."""
        found = super().idle_settings()
        for name, changes in self.sensitivities.items():
            in_run, changed = self.changed(changes).idle_settings(), set(_paths(changes))
            found = {path: when for path, when in found.items() if path in in_run or path[0] not in self.of_one_run()}
            found |= {("sensitivities", name, *path): when for path, when in in_run.items() if path in changed}
            for key in map(plain_key, changes):
                if key not in self.of_one_run():
                    found["sensitivities", name, key] = "in a sensitivity run"
        return found

    @classmethod
    def of_one_run(cls) -> list[str]:
        """The settings that bear on what is compared between runs."""
        return [key for key in cls.model_fields if key not in (*_DIAGNOSTIC_KEYS, *cls.BASE_RUN_ONLY)]


class PeelSettings(SensitivitySettings):
    peels: Annotated[int, Field(ge=0, le=30)] | None = None

    def for_report(self) -> Self:
        """A report has a retrospective unless it is switched off; a single fit has none unless asked."""
        return self.model_copy(update={"peels": DEFAULT_PEELS}) if self.peels is None else self


class RerunSettings(PeelSettings):
    BASE_RUN_ONLY = ("jitter_sd", "seed", "spr_percents", "bootstraps")

    jitters: Annotated[int, Field(ge=0, le=1000)] = 0
    jitter_sd: Positive = 0.3
    profiles: dict[Name, Annotated[list[float], Several, Field(min_length=1, max_length=100)]] = Field(
        default_factory=dict
    )
    seed: Seed = DEFAULT_SEED

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if not self.jitters:
            yield "jitter_sd", "without jitters"
            if not getattr(self, "bootstraps", 0):
                yield "seed", "where nothing is drawn at random"


@dataclass(frozen=True)
class Reruns:
    """The ways in which one model can be fitted again."""

    base: Run
    changed: Callable[[Mapping[str, Any]], Run]
    peeled: Callable[[int], Run]
    jittered: Callable[[np.random.Generator], Run] | None = None
    held: Callable[[str, float], Run] | None = None
    parameters: Sequence[str] = ()


def _trajectories(runs: Mapping[Any, Run], key: str) -> Columns:
    return stacked({key: name, "year": run.years, **run.series} for name, run in runs.items() if run.converged)


def _last(values: Floats) -> int:
    """The position of the last value that is known."""
    return int(np.flatnonzero(np.isfinite(values))[-1])


def mohns_rho(full: Run, peels: Sequence[Run], name: str) -> float | None:
    """The mean relative difference between each peel and the full run, in the peel's last year."""
    ends = [(peel.series[name][at], full.series[name][at]) for peel in peels for at in [_last(peel.series[name])]]
    differences = [peeled / whole - 1 for peeled, whole in ends if whole > 0]
    return float(np.mean(differences)) if differences else None


def _is_major(full: Run, rho: Mapping[str, float | None], errors: Mapping[str, Floats]) -> bool | None:
    """Whether an adjusted biomass or F lies outside its 90% interval (Brooks and Legault 2016).

    One that lacks a rho or a standard error cannot be called inside.
    """
    outside: list[bool | None] = []
    for name in {"ssb" if "ssb" in rho else "biomass", "f"} & set(rho):
        at, value = _last(full.series[name]), rho[name]
        estimate, se = full.series[name][at], errors[name][at] if name in errors else np.nan
        if estimate == 0:  # as F in a year with no catch, which no adjustment changes
            continue
        if value is None or not np.isfinite(value + se):
            outside.append(None)
        else:
            outside.append(bool(value <= -1 or abs(np.log1p(value)) > Z_90 * lognormal_sd(se / estimate)))
    if any(outside):
        return True
    return False if outside and None not in outside else None


def retrospective(reruns: Reruns, asked: int, errors: Mapping[str, Floats]) -> Result:
    full = reruns.base
    count = min(asked, len(full.years) - FEWEST_YEARS)
    peels = dict(enumerate(on_all_cores(reruns.peeled, range(1, count + 1)), start=1))
    good = [run for run in peels.values() if run.converged]
    rho = {name: mohns_rho(full, good, name) for name in full.series}
    adjusted = {
        name: float(full.series[name][_last(full.series[name])] / (1 + value))
        for name, value in rho.items()
        if value is not None and value > -1
    }
    warnings = [f"The series is too short for {asked} peels, so {max(count, 0)} were made."] * (count < asked)
    if failed := [int(run.years[-1]) for run in peels.values() if not run.converged]:
        warnings.append(f"The peels ending in {list_years(failed)} did not converge, and are not in Mohn's rho.")
    summary = {
        "peels": len(good),
        "failed": len(failed),
        "mohns_rho": rho,
        "adjusted": adjusted,
        "is_major": _is_major(full, rho, errors),
    }
    return Result(summary | {"warnings": warnings}, columns={"peels": _trajectories({0: full} | peels, "peel")})


def _row(run: Run) -> dict[str, Any]:
    last = {name: values[_last(values)] if run.converged else np.nan for name, values in run.series.items()}
    objective = np.nan if run.objective is None else run.objective
    return {"converged": run.converged, "objective": objective, "last_year": int(run.years[-1]), **last}


def jitter(reruns: Reruns, count: int, seed: int) -> Result:
    assert reruns.jittered is not None and reruns.base.objective is not None  # noqa: PT018
    runs = on_all_cores(reruns.jittered, np.random.default_rng(seed).spawn(count))
    excess = np.array([run.objective for run in runs], float) - reruns.base.objective
    converged = np.array([run.converged for run in runs])
    # A start that ends lower shows that the fit is not the best, whether or not it converged itself.
    gains = -excess[np.isfinite(excess)]
    summary = {
        "starts": count,
        "converged": int(converged.sum()),
        "same_optimum": int((np.abs(excess[converged]) <= SAME_OPTIMUM).sum()),
        "lower": int((gains > SAME_OPTIMUM).sum()),
        "largest_gain": float(gains.max(initial=0)),
        "warnings": [f"{(~converged).sum()} of {count} jittered starts did not converge."] * (not converged.all()),
    }
    return Result(summary, columns={"jitter": stacked({"start": at + 1} | _row(run) for at, run in enumerate(runs))})


def _profile_warnings(rows: list[dict[str, Any]], estimated: Container[str], best: float | None) -> list[str]:
    """Holding an estimated parameter can only raise the objective, unless the fit missed its optimum."""
    failed, lower = [], []
    for row in rows:
        point = f"{row['parameter']} = {row['value']:g}"
        if not row["converged"]:
            failed.append(point)
        if best is not None and row["parameter"].lower() in estimated and row["objective"] < best - SAME_OPTIMUM:
            lower.append(point)
    warnings = []
    if failed:
        warnings.append(f"The profile did not converge at {'; '.join(failed)}, and is drawn without those points.")
    if lower:
        warnings.append(f"The profile finds a better fit at {'; '.join(lower)}, so the estimates are not the optimum.")
    return warnings


def profiles(reruns: Reruns, settings: RerunSettings) -> Result:
    """Over an estimated parameter, or over a setting such as natural mortality."""
    labels = {label.lower(): label for label in reruns.parameters}
    keys = settings.of_one_run()
    for name in settings.profiles:
        if name.lower() not in labels and name.lower() not in keys:
            near = get_close_matches(name, [*labels.values(), *keys], 3, 0.3)
            raise DataError(f"profiles: {name} is no estimated parameter or setting. The nearest: {'; '.join(near)}.")

    def run(point: tuple[str, float]) -> Run:
        name, value = point
        is_estimated = reruns.held and name.lower() in labels
        return (
            reruns.held(labels[name.lower()], value) if reruns.held and is_estimated else reruns.changed({name: value})
        )

    points = [(name, value) for name, values in settings.profiles.items() for value in sorted(values)]
    runs = list(zip(points, on_all_cores(run, points), strict=True))
    rows = [{"parameter": name, "value": value} | _row(each) for (name, value), each in runs]
    parts = (
        {
            "parameter": name,
            "value": value,
            "component": list(run.components),
            "objective": list(run.components.values()),
        }
        for (name, value), run in runs
        if run.converged
    )
    summary = {"points": rows, "warnings": _profile_warnings(rows, labels, reruns.base.objective)}
    return Result(summary, columns={"profiles": stacked(rows), "profile_components": stacked(parts)})


def sensitivities(reruns: Reruns, changes: Mapping[str, Mapping[str, Any]]) -> Result:
    def run(name: str) -> Run:
        try:
            return reruns.changed(changes[name])
        except DataError as error:
            raise DataError(f"in the sensitivity run {name}, {error}") from None

    runs = {"base": reruns.base} | dict(zip(changes, on_all_cores(run, list(changes)), strict=True))
    rows = [{"run": name} | _row(each) for name, each in runs.items()]
    found = [row | {"components": each.components} for row, each in zip(rows, runs.values(), strict=True)]
    warnings = [f"The sensitivity run {name} did not converge." for name in changes if not runs[name].converged]
    summary = {"runs": found, "warnings": warnings}
    return Result(summary, columns={"sensitivities": stacked(rows), "sensitivity_series": _trajectories(runs, "run")})


def diagnose(reruns: Reruns, settings: PeelSettings, errors: Mapping[str, Floats]) -> Result:
    """Those that the settings ask for. Nothing is compared with a fit that did not converge."""
    found = {}
    if reruns.base.converged:
        if settings.peels:
            found["retrospective"] = retrospective(reruns, settings.peels, errors)
        if isinstance(settings, RerunSettings) and settings.jitters:
            found["jitter"] = jitter(reruns, settings.jitters, settings.seed)
        if isinstance(settings, RerunSettings) and settings.profiles:
            found["profiles"] = profiles(reruns, settings)
    if settings.sensitivities:
        found["sensitivities"] = sensitivities(reruns, settings.sensitivities)
    summary: dict[str, Any] = dict.fromkeys(("retrospective", "jitter", "profiles", "sensitivities"))
    summary |= {name: {k: v for k, v in each.summary.items() if k != "warnings"} for name, each in found.items()}
    summary["warnings"] = [warning for each in found.values() for warning in each.warnings]
    return Result(summary, columns={name: table for each in found.values() for name, table in each.columns.items()})
