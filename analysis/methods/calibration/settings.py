"""The settings of a calibration."""

from __future__ import annotations

from typing import Annotated, Literal

from ...settings import AnyCase, Name, Settings


class CalibrationSettings(Settings):
    survey: Name | None = None
    species: Name | None = None
    vessel: Name | None = None
    model: Annotated[
        Literal["best", "ratio", "constant", "logistic", "double_logistic", "double_logistic_with_minima"], AnyCase
    ] = "best"
