"""The settings of a calibration."""

from __future__ import annotations

from typing import Annotated, Literal

from ...settings import AnyCase, Name, Settings


class CalibrationSettings(Settings):
    survey: Name | None = None
    """The survey to write in `calibrations_csv`."""
    species: Name | None = None
    """The species to write there."""
    vessel: Name | None = None
    """The new vessel's code, to write there."""
    model: Annotated[
        Literal["best", "ratio", "constant", "logistic", "double_logistic", "double_logistic_with_minima"], AnyCase
    ] = "best"
    """The model whose factors are printed. `best` has the lowest AICc."""
