"""A run from its files, and the other runs that it is compared with."""

from __future__ import annotations

import posixpath
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from ...diagnostics.reruns import Diagnosis, diagnose
from ...diagnostics.runs import Reruns
from ...errors import DataError, refuse_idle
from ...fitting.run import Run
from ...method import Read
from ...result import Result
from .finished.companions import COMPANIONS
from .record import Record
from .reported.contents import contents
from .reported.f_scale import FScale
from .reported.series import Yearly
from .results import result_of_run
from .schema import Ss3Summary
from .settings import Ss3Settings

Build = Callable[[Ss3Settings], tuple[Mapping[str, str], list[str]]]  # the input files by name, and warnings
STARTER = "starter.ss"
BESIDE_STARTER = ("forecast.ss", "wtatage.ss", "ss3.par", "ss.par")
FOR_FINISHED = ("largest_gradient", "forecast_reference")
FOR_ANY_RUN = ("file", "peel_files", "peels", "sensitivities", "spawning_unit", "ofl_year", *FOR_FINISHED)


def is_finished(path: str, text: str) -> bool:
    return path.lower().removesuffix(".gz").endswith(".sso") or "\nConvergence_Level" in text[:5000]


def _beside(path: str, name: str) -> str:
    return posixpath.join(posixpath.dirname(path.replace("\\", "/")), name.replace("\\", "/"))


def _name(path: str) -> str:
    return posixpath.basename(path.replace("\\", "/"))


def companions(path: str, text: str, settings: Ss3Settings) -> list[str]:
    """A starter file names the data and control files first. Only the base run needs those of Report.sso."""
    if is_finished(path, text):
        return [_beside(path, name) for name in COMPANIONS] * (path == settings.file)
    named = [cells[0] for line in text.splitlines() if (cells := line.partition("#")[0].split())][:2]
    return [_beside(path, name) for name in (*named, *BESIDE_STARTER)]


def _differences(base: Yearly, other: Yearly) -> str | None:
    """What keeps two runs from being compared."""
    if other.f_basis != base.f_basis:
        return f"its F is the {other.f_basis}, and the base run's the {base.f_basis}"
    if bool(other.record.bases.is_ssb_in_mt) != bool(base.record.bases.is_ssb_in_mt):
        return "its spawning output is not in the base run's unit"
    if other.record.layout.months_per_year != base.record.layout.months_per_year:
        return "its years are not as long as the base run's"
    return None


class Inputs(NamedTuple):
    """A model to fit."""

    read: Read  # by the names that the starter file uses
    starter: str
    written: Mapping[str, str]  # the files that were built from the marts
    warnings: list[str]


@dataclass(frozen=True)
class Source:
    """Where runs come from: files, or without a file a stock's marts."""

    read: Read
    build: Build | None = None
    own_path: str | None = None  # of the base run, where a command names it in place of the setting

    def path(self, settings: Ss3Settings, base: Ss3Settings) -> str | None:
        return self.own_path if self.own_path and settings.file == base.file else settings.file

    def text(self, path: str) -> str:
        if (text := self.read(path)) is None:
            raise DataError(f"there is no file {path}.")
        return text

    def is_finished(self, path: str | None) -> bool:
        return path is not None and is_finished(path, self.text(path))

    def finished(self, path: str, settings: Ss3Settings, *, is_base: bool) -> Record:
        from .finished.report import read_run

        beside = (lambda name: self.read(_beside(path, name))) if is_base else None
        return read_run(_name(path) if is_base else path, self.text(path), beside, settings.largest_gradient)

    def _inputs(self, path: str | None, settings: Ss3Settings) -> Inputs:
        if path is None:
            assert self.build is not None
            texts, warnings = self.build(settings)
            return Inputs(texts.get, STARTER, texts, warnings)
        if settings.building_keys:
            raise DataError(f"the setting {settings.building_keys[0]} is for a model built from a workspace's marts.")
        return Inputs(lambda name: self.read(path if name == _name(path) else _beside(path, name)), _name(path), {}, [])

    def record(self, path: str | None, settings: Ss3Settings, *, is_base: bool = False) -> Record:
        if path and self.is_finished(path):
            return self.finished(path, settings, is_base=is_base)
        from . import native

        inputs = self._inputs(path, settings)
        record = native.fit(inputs.read, inputs.starter, settings)
        return replace(record, warnings=[*inputs.warnings, *record.warnings], files={**inputs.written, **record.files})

    def refitted(self, path: str | None, settings: Ss3Settings) -> Run:
        from . import native

        inputs = self._inputs(path, settings)
        return native.run(inputs.read, inputs.starter, settings)


def _refuse_refits(settings: Ss3Settings) -> None:
    """A finished run cannot be fitted again."""
    when = "on a finished run, which is read and not fitted"
    if settings.peels:
        raise DataError(f"peels: it has no effect {when}. Name its retrospective runs under peel_files.")
    refuse_idle(settings, [key for key in type(settings).model_fields if key not in FOR_ANY_RUN], when)


def _peels(source: Source, base: Yearly, settings: Ss3Settings) -> dict[int, Run]:
    """By the years that each leaves off. SS3 runs a peel's population on to the end, without the data."""
    layout, found = base.record.layout, {}
    for path in settings.peel_files or ():
        peel = Yearly(source.finished(path, settings, is_base=False))
        last_year = peel.record.layout.retrospective_year or peel.record.layout.last_year
        years = layout.last_year - last_year
        cause = _differences(base, peel)
        if peel.record.layout.first_year != layout.first_year:
            cause = f"it starts in {peel.record.layout.first_year}, and the base run in {layout.first_year}"
        elif years < 1:
            cause = f"neither its last year nor its Retro_year is before {layout.last_year}"
        elif years in found:
            cause = f"another ends in {last_year} too"
        if cause:
            raise DataError(f"peel_files: {path} is no peel of this run, since {cause}.")
        found[years] = peel.run(last_year)
    if lacking := sorted(set(range(1, len(found) + 1)) - set(found)):
        raise DataError(
            f"peel_files: none ends in {layout.last_year - lacking[0]}. Mohn's rho takes every year in turn."
        )
    return found


def _diagnostics(source: Source, base: Yearly, settings: Ss3Settings) -> Result[Diagnosis]:
    def changed(changes: Mapping[str, Any]) -> Run:
        other = settings.changed(changes)
        path = source.path(other, settings)
        if source.is_finished(path):
            _refuse_refits(Ss3Settings().changed(changes))
        if other.file == settings.file and not source.is_finished(path):
            return source.refitted(path, other)
        yearly = Yearly(source.record(path, other))
        if cause := _differences(base, yearly):
            raise DataError(f"it cannot be compared with the base run: {cause}.")
        return yearly.run()

    peels, own = _peels(source, base, settings), base.record.reruns
    reruns = replace(own, changed=changed) if own else Reruns(base.run(), changed, peels.__getitem__)
    if peels:
        reruns, settings = replace(reruns, peeled=peels.__getitem__), settings.model_copy(update={"peels": len(peels)})
    scale = FScale(base)
    return diagnose(scale.reruns(reruns), settings, scale.errors)


def assess(source: Source, settings: Ss3Settings, *, is_for_stock: bool) -> Result[Ss3Summary]:
    path = source.path(settings, settings)
    if source.is_finished(path):
        _refuse_refits(settings)
    else:
        refuse_idle(settings, FOR_FINISHED, "on a model that codend fits")
        settings = settings.for_report() if is_for_stock and not settings.peel_files else settings
    yearly = Yearly(source.record(path, settings, is_base=True))
    if yearly.record.outlook:
        refuse_idle(settings, ["ofl_year"], "on a model that codend projects; see projections.interim")
    result = result_of_run(yearly, settings, _diagnostics(source, yearly, settings))
    return replace(result, file_data=partial(contents, yearly.record)) if path else result
