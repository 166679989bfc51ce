"""Diagnostics that fit a model again: retrospective peels, jittered starts, profiles and sensitivity runs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..arrays import Floats
from ..result import Result
from .jitter import jitter
from .profiles import profiles
from .retrospective import retrospective
from .runs import Reruns
from .sensitivities import sensitivities
from .settings import PeelSettings, RerunSettings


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
