"""How the report names biomass and F, for an index or for a model."""

from dataclasses import dataclass
from typing import Any

from .outline import title_of
from .results import Results

NAMES = {"ssb": "spawning biomass", "biomass": "total biomass", "f": "fishing mortality", "recruits": "recruitment"}
SHORT_NAMES = {"ssb": "SSB", "biomass": "Biomass", "f": "F", "recruits": "Recruits"}


def unit_of(fit: dict[str, Any], quantity: str) -> str:
    return str(fit["units"][quantity])


def label_of(fit: dict[str, Any], quantity: str) -> str:
    return f"{SHORT_NAMES[quantity]} ({unit_of(fit, quantity)})"


def measure_of(fit: dict[str, Any]) -> str:
    return "ssb" if "ssb" in fit else "biomass"


@dataclass(frozen=True)
class Basis:
    """What a status rests on."""

    source: str
    biomass: str
    short_biomass: str
    biomass_unit: str
    f: str
    f_unit: str

    @classmethod
    def of(cls, results: Results, status: dict[str, Any] | None) -> "Basis | None":
        if status and (name := status.get("method")):
            fit, measure = results.methods[name], status["measure"]
            return cls(
                title_of(name), NAMES[measure], SHORT_NAMES[measure], unit_of(fit, measure), "F", unit_of(fit, "f")
            )
        if status and (index := results.indices.get(status["index"])):
            return cls(f"the {index.label}", index.label, "Index", index.unit, "relative F", index.f_unit)
        return None

    @property
    def biomass_label(self) -> str:
        return f"{self.short_biomass} ({self.biomass_unit})"

    @property
    def f_label(self) -> str:
        return f"{self.f[0].upper()}{self.f[1:]} ({self.f_unit})"
