"""What the settings change in a model's files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from ....errors import DataError
from ..files.starts import check_parameters, map_parameters
from ..files.values import Inputs, Parameter
from ..model.model import estimation_phases
from ..settings import Ss3Settings

PREDATION_NAME = "consumption"


def _known(name: str, choices: Sequence[str], key: str, kind: str) -> str:
    for choice in choices:
        if choice.lower() == name.lower():
            return choice
    raise DataError(
        f"{key}: the model has no {kind} {name}. The nearest: {'; '.join(get_close_matches(name, choices, 3, 0))}."
    )


def with_settings(inputs: Inputs, settings: Ss3Settings) -> Inputs:
    """With the parameters that the settings fix, or estimate in the last phase."""
    if not (settings.fixed_parameters or settings.estimated_parameters):
        return inputs
    labels, phases = [each.label for each in inputs.control.parameters], estimation_phases(inputs)
    fixed = {
        _known(name, labels, "fixed_parameters", "parameter"): value
        for name, value in settings.fixed_parameters.items()
    }
    freed = {_known(name, labels, "estimated_parameters", "parameter") for name in settings.estimated_parameters or ()}
    for label in sorted(freed & {*fixed, *phases}):
        raise DataError(
            f"estimated_parameters: {label} is {'in fixed_parameters too' if label in fixed else 'estimated already'}."
        )
    for label in sorted((freed | set(fixed)) & _not_to_be_set(inputs)):
        raise DataError(
            f"{label} cannot be fixed or estimated by a setting. Change its line in {inputs.starter.control_file}."
        )

    def changed(each: Parameter) -> Parameter:
        if each.label in fixed:
            if each.low < each.high and not each.low <= fixed[each.label] <= each.high:
                raise DataError(
                    f"fixed_parameters: {each.label} must be from {each.low:g} to {each.high:g}, its bounds."
                )
            # A phase beyond the last keeps what rests on the phase's sign: bias adjustment, and offsets of 0.
            is_f = each.label in f_labels
            return replace(
                each, start=fixed[each.label], phase=-1 if is_f or each.phase < 0 else inputs.starter.last_phase + 1
            )
        return replace(each, phase=max(phases.values(), default=1)) if each.label in freed else each

    f_labels = {each.label for by_year in inputs.control.fishing.f_parameters.values() for each in by_year.values()}
    control = map_parameters(inputs.control, changed)
    check_parameters(control, inputs.starter)
    return replace(inputs, control=control)


def _not_to_be_set(inputs: Inputs) -> set[str]:
    """Those that are worked out, or whose other values are outside the options that are fitted."""
    control = inputs.control
    floating = (each.log_q.label for each in control.catchability.values() if each.floats)
    return {control.recruitment.autocorrelation.label, *floating}


def predators(inputs: Inputs, settings: Ss3Settings) -> tuple[int, ...]:
    """The fleets whose catch is eaten, not fished: those that the settings or a comment in the starter file name."""
    fleets = {fleet.name: at for at, fleet in enumerate(inputs.data.fleets) if not fleet.is_survey}
    named = [*inputs.starter.predation_fleets, *(settings.predation_fleets or ())]
    names = [_known(name, list(fleets), "predation_fleets", "catch fleet") for name in named]
    if names and set(names) == set(fleets):
        raise DataError("predation_fleets: at least one fleet must be a fishery.")
    return tuple(sorted({fleets[name] for name in names}))
