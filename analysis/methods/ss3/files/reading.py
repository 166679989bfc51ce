"""Reads the files that a starter file names, each in turn, and checks them against each other."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from .control import read_control
from .data import read_data
from .forecast import read_forecast
from .starter import read_starter
from .starts import (
    check_parameters,
    read_parameter_file,
    with_late_phase,
    with_starts,
)
from .tokens import InputError, Place, Tokens
from .values import Control, Data, Inputs, Starter
from .weights import read_weights

Reader = Callable[[str], str | None]  # a file's text, or None if there is no such file
PARAMETER_FILES = ("ss3.par", "ss.par")


def read_inputs(source: Mapping[str, str] | Reader, starter_name: str = "starter.ss", peel: int = 0) -> Inputs:
    """The model that a starter file names. Raises InputError, whose message names the place.

    `peel` puts the retrospective year back by that many more years.
    """
    read = source.get if isinstance(source, Mapping) else source
    warnings: list[str] = []
    names: list[str] = []

    def text_of(role: str, *choices: str) -> str:
        for name in choices:
            if (text := read(name)) is not None:
                names.append(name)
                return text
        raise InputError(f"{' or '.join(choices)}: the {role} is not beside {starter_name}.")

    def tokens(role: str, name: str) -> Tokens:
        return Tokens(name, text_of(role, name), warnings)

    starter = read_starter(tokens("starter file", starter_name))
    starter = replace(starter, retrospective_offset=starter.retrospective_offset - peel)
    data = read_data(tokens("data file", starter.data_file), starter.retrospective_offset)
    starter = _within_ages(starter, data, Place(starter_name, None, "reported quantities"), warnings)
    benchmarks, forecast = read_forecast(tokens("forecast file", "forecast.ss"), data, starter)
    control = read_control(tokens("control file", starter.control_file), data, forecast)
    control = with_late_phase(control, starter.last_phase)
    if starter.starts_from_parameter_file:
        text = text_of("parameter file that the starter asks for", *PARAMETER_FILES)
        control = with_starts(control, read_parameter_file(text, control, names[-1]))
    check_parameters(control, starter)
    data = _as_controlled(data, control, starter.data_file, warnings)
    weights = None
    if control.uses_weights_at_age:
        end_year = forecast.years[-1] if forecast else data.last_year
        weights = read_weights(tokens("file of weights at age", "wtatage.ss"), data, end_year)
    return Inputs(starter, data, control, benchmarks, forecast, weights, tuple(warnings), tuple(names))


def _within_ages(starter: Starter, data: Data, at: Place, warnings: list[str]) -> Starter:
    at.within(starter.summary_age, "the first age of summary biomass", most=data.oldest_age)
    oldest = data.oldest_age - 2
    if starter.f_ages is None or starter.f_ages[1] <= oldest:
        return starter
    warnings.append(f"{at}: the ages of mean F are cut to {oldest}, two below the plus group.")
    return replace(starter, f_ages=(min(starter.f_ages[0], oldest), oldest))


def _as_controlled(data: Data, control: Control, file: str, warnings: list[str]) -> Data:
    """What the data file can only be checked for once the control file is known."""
    catch = np.vstack([data.equilibrium_catch, data.catch])
    sds = np.vstack([data.equilibrium_catch_sd, data.catch_sd])
    for row, fleet in np.argwhere((catch > 0) & (sds <= 0) & (control.fishing.method != 1)):
        when = data.years[row - 1] if row else "the initial equilibrium"
        raise Place(file, None, "catches").error(
            f"the sd of the catch of {data.fleets[fleet].name} in {when} must be above 0"
        )
    retains = np.array([pattern.retention_type > 0 for pattern in control.size_selectivity])
    for row in np.flatnonzero(data.discards.used & ~retains[data.discards.fleet]):
        name = data.fleets[data.discards.fleet[row]].name
        raise Place(file, data.discards.line[row], "discards").error(
            f"{name} has discards, but no retention curve in the control file"
        )
    changes = {}
    for name in ("mean_sizes", "lengths", "ages", "sizes_at_age"):
        rows = getattr(data, name)
        for row in np.flatnonzero((rows.part == 1) & ~retains[rows.fleet])[:1]:
            at = Place(file, rows.line[row], name.replace("_", " "))
            warnings.append(f"{at}: without retention, discard samples stand for the whole catch.")
        changes[name] = replace(rows, part=np.where(retains[rows.fleet], rows.part, 0))
    return replace(data, **changes)
