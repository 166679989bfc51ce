"""Start values: the parameter file, and the checks that every parameter must pass."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from .tokens import Place, Tokens
from .values import Control, Parameter, Starter

T = TypeVar("T")
# Older versions write this block although the model has no such parameters.
_IMPLEMENTATION_ERROR = re.compile(r"(#\s*Fcast_impl_error\S*)([^#]*)")
ROUNDING = 1e-9


def read_parameter_file(text: str, control: Control, file: str = "ss3.par") -> dict[str, float]:
    """Every parameter's value, by label."""
    text = _IMPLEMENTATION_ERROR.sub(lambda found: "\n" * found[0].count("\n"), text)
    tokens = Tokens(file, text, [])
    tokens.block = "parameter values"
    tokens.number("the dummy parameter")
    expected, found = len(control.parameters), tokens.remaining
    if found not in (expected, expected + 1):
        raise Place(file, None, tokens.block).error(
            f"it holds {found} values, but the control file has {expected} parameters"
        )
    values = {parameter.label: tokens.number(parameter.label) for parameter in control.parameters}
    if tokens.remaining:
        tokens.finish()
    elif values[control.parameters[-1].label] == 999 and control.parameters[-1].start != 999:
        raise tokens.at.error("it holds one value fewer than the control file has parameters")
    return values


def map_parameters(value: T, change: Callable[[Parameter], Parameter]) -> T:
    """A copy of any part of the inputs, with each parameter changed wherever it stands."""
    changed: Any = value
    if isinstance(value, tuple):
        changed = tuple(map_parameters(item, change) for item in value)
    elif isinstance(value, dict):
        changed = {key: map_parameters(item, change) for key, item in value.items()}
    elif is_dataclass(value):
        parts = {f.name: map_parameters(getattr(value, f.name), change) for f in fields(value)}
        changed = replace(changed, **parts)
    return change(changed) if isinstance(changed, Parameter) else changed  # type: ignore[return-value]


def with_starts(control: Control, values: dict[str, float]) -> Control:
    return map_parameters(control, lambda p: replace(p, start=values.get(p.label, p.start)))


def with_late_phase(control: Control, last_phase: int) -> Control:
    """Late and forecast deviations of phase 0 come after all other parameters."""
    phases = [p.phase for p in control.parameters if p.phase <= last_phase]
    after = max([1, *phases]) + 1
    recruitment = control.recruitment

    def moved(group: dict[int, Parameter]) -> dict[int, Parameter]:
        return {year: replace(p, phase=p.phase or after) for year, p in group.items()}

    late, forecast = moved(recruitment.late), moved(recruitment.forecast)
    by_label = {p.label: p for p in (late | forecast).values()}
    return replace(
        control,
        recruitment=replace(recruitment, late=late, forecast=forecast),
        parameters=tuple(by_label.get(p.label, p) for p in control.parameters),
    )


def check_parameters(control: Control, starter: Starter) -> None:
    seen = set()
    for parameter in control.parameters:
        at = Place(starter.control_file, parameter.line, parameter.label)
        if parameter.label in seen:
            raise at.error("two blocks of one pattern start in the same year")
        seen.add(parameter.label)
        is_estimated = 0 < parameter.phase <= starter.last_phase
        if is_estimated:
            if parameter.low >= parameter.high:
                raise at.error("the low bound of an estimated parameter must be below the high one")
            source = " in the parameter file" * starter.starts_from_parameter_file
            bounds = parameter.low - ROUNDING, parameter.high + ROUNDING
            at.within(parameter.start, f"the start value{source}", *bounds)
        if parameter.prior_type and (is_estimated or starter.priors_on_fixed):
            _check_prior(parameter, at)


def _check_prior(parameter: Parameter, at: Place) -> None:
    if parameter.prior_type != 1 and not parameter.prior_sd:
        raise at.error("the prior's sd is 0")
    if parameter.prior_type in (1, 2) and parameter.low >= parameter.high:
        raise at.error("a beta prior needs a low bound below the high one")
    if parameter.prior_type == 2:
        at.within(parameter.prior_mean, "the prior's mean", parameter.low, parameter.high)
    if parameter.prior_type == 5:
        at.positive(parameter.prior_mean, "the gamma prior's mean")
