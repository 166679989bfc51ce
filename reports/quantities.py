"""How the report names biomass and F, for an index or for a model."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from codend.analysis.schema.common import Number
from codend.analysis.schema.population import (
    BiomassMeasure,
    ModelRun,
    Quantity,
)
from codend.analysis.schema.status import Status

from .outline import title_of
from .results import Results

NAMES: dict[Quantity, str] = {
    "ssb": "spawning biomass",
    "biomass": "total biomass",
    "f": "fishing mortality",
    "recruits": "recruitment",
}
SHORT_NAMES: dict[Quantity, str] = {"ssb": "SSB", "biomass": "Biomass", "f": "F", "recruits": "Recruits"}
ERROR_KEYS: dict[Quantity, Literal["ssb_se", "biomass_se", "f_se", "recruits_se"]] = {
    "ssb": "ssb_se",
    "biomass": "biomass_se",
    "f": "f_se",
    "recruits": "recruits_se",
}


def unit_of(fit: ModelRun, quantity: Quantity) -> str:
    return fit["units"][quantity]


def label_of(fit: ModelRun, quantity: Quantity) -> str:
    return f"{SHORT_NAMES[quantity]} ({unit_of(fit, quantity)})"


def measure_of(fit: ModelRun) -> BiomassMeasure:
    return "ssb" if "ssb" in fit else "biomass"


def quantities_of(fit: ModelRun, *wanted: Quantity) -> list[Quantity]:
    """Those of the wanted quantities that the model estimates, or else all that it does."""
    return [quantity for quantity in wanted or NAMES if quantity in fit]


def series_of(fit: ModelRun, quantity: Quantity) -> "pd.Series[float]":
    return pd.Series(fit[quantity], fit["years"], float)


def errors_of(fit: ModelRun, quantity: Quantity) -> list[Number]:
    return fit[ERROR_KEYS[quantity]]


@dataclass(frozen=True)
class Basis:
    """What a status rests on."""

    source: str
    biomass: str
    short_biomass: str
    biomass_unit: str
    f: str
    f_unit: str
    catch_unit: str = "mt"

    @classmethod
    def of(cls, results: Results, status: Status | None) -> "Basis | None":
        if status and (name := status.get("method")):
            fit, measure = results.population_fit(name), status["measure"]
            units = (unit_of(fit, measure), "F", unit_of(fit, "f"), results.catch_unit)
            return cls(title_of(name), NAMES[measure], SHORT_NAMES[measure], *units)
        if status and (index := results.index_of(status)):
            units = (index.unit, "relative F", index.f_unit, results.catch_unit)
            return cls(f"the {index.label}", index.label, "Index", *units)
        return None

    @property
    def biomass_label(self) -> str:
        return f"{self.short_biomass} ({self.biomass_unit})"

    @property
    def f_label(self) -> str:
        return f"{self.f[0].upper()}{self.f[1:]} ({self.f_unit})"
