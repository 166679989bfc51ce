"""A run's yearly estimates. F is taken off its basis, so that it is on the scale of the reference points."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....arrays import Z_90, Floats
from ....errors import DataError
from ....fitting.run import Run
from ..record import Record, Target
from ..schema import Ratios

LABELS: dict[Target, str] = {"spr": "SPR", "btgt": "Btgt", "msy": "MSY"}
UNKNOWN_UNIT = "spawning units"
F_WORDS = {
    1: "dead catch over summary biomass",
    2: "dead catch over summary numbers",
    3: "sum of the fleets' apical Fs",
    4: "mean of {ages}, weighted by numbers",
    5: "mean of {ages}",
}


@dataclass(frozen=True)
class Yearly:
    """Each series runs through the forecast."""

    record: Record

    def stated(self, prefix: str, otherwise: Floats | None = None) -> tuple[Floats, Floats]:
        """The values and errors of a derived quantity. The starter file may ask for only some years."""
        found = [self.record.estimate(f"{prefix}_{year}") for year in self.record.annual.years.tolist()]
        values, errors = np.array(found, float).T
        return (values if otherwise is None else np.where(np.isnan(values), otherwise, values)), errors

    @property
    def divisor(self) -> str | None:
        """The label of the F that SS3's yearly F is divided by."""
        over = self.record.bases.f_over
        return f"annF_{LABELS[over]}" if over else None

    @cached_property
    def has_own_f(self) -> bool:
        """Otherwise the share of the summary biomass that is caught stands for F, and has no reference points."""
        record = self.record
        is_reported = np.isfinite(self.stated("F")[0][record.is_modelled]).any()
        has_divisor = self.divisor is None or record.estimate(self.divisor).value > 0
        return bool(record.bases.f_units and is_reported and has_divisor)

    @cached_property
    def f_as_stated(self) -> tuple[Floats, Floats]:
        """Over its divisor, if it has one, but not in logs."""
        values, errors = self.stated("F")
        return (np.exp(values), np.exp(values) * errors) if self.record.bases.f_is_log else (values, errors)

    @cached_property
    def f(self) -> tuple[Floats, Floats]:
        record = self.record
        is_fishing = np.array([fleet.kind != "predator" for fleet in record.layout.fleets])
        caught = record.annual.dead_catch[is_fishing].sum(axis=0)
        if not self.has_own_f:
            biomass = record.annual.summary_biomass
            return caught / np.where(biomass > 0, biomass, np.nan), np.full(len(caught), np.nan)
        values, errors = self.f_as_stated
        if self.divisor:
            scale, scale_se = record.estimate(self.divisor)
            pairs = ((f"F_{year}", self.divisor) for year in record.annual.years.tolist())
            correlation = np.array([record.derived_correlations.get(pair, np.nan) for pair in pairs])
            own, shared = scale * errors, values * scale_se
            values, errors = scale * values, np.sqrt(np.abs(own**2 + shared**2 + 2 * correlation * own * shared))
        is_unfished = (caught == 0) & np.isnan(values) & (record.bases.f_mean_years == 1)
        return np.where(is_unfished, 0, values), errors

    @cached_property
    def series(self) -> dict[str, tuple[Floats, Floats]]:
        annual = self.record.annual
        return {
            "biomass": self.stated("TotBio", annual.biomass),
            "ssb": self.stated("SSB", annual.ssb),
            "f": self.f,
            "recruits": self.stated("Recr", annual.recruits),
        }

    def run(self, last_year: int | None = None) -> Run:
        record = self.record
        kept = record.annual.years <= (last_year or record.layout.last_year)
        series = {name: values[kept] for name, (values, _) in self.series.items()}
        is_sound = record.problem is None and all(np.isfinite(values).any() for values in series.values())
        return Run(record.annual.years[kept], series, record.objective, is_sound, dict(record.components))

    @property
    def errors(self) -> dict[str, Floats]:
        return {name: errors[self.record.is_modelled] for name, (_, errors) in self.series.items()}

    @property
    def f_basis(self) -> str:
        bases = self.record.bases
        if not self.has_own_f:
            return F_WORDS[1]
        first, last = bases.f_ages or (None, None)
        ages = "the reported ages" if first is None else f"age {first}" if first == last else f"ages {first}–{last}"
        averaged = f", averaged over {bases.f_mean_years} years" * (bases.f_mean_years > 1)
        return F_WORDS[bases.f_units or 1].format(ages=ages) + averaged

    def ratios(self) -> Iterator[Ratios]:
        """With symmetric intervals, as SS3 draws them."""
        record, kept = self.record, self.record.is_modelled
        found = {"spr_ratio": self.stated("SPRratio"), "biomass_ratio": self.stated("Bratio")}
        if self.divisor and self.has_own_f:
            found["f_ratio"] = self.f_as_stated
        for quantity, (values, errors) in found.items():
            if (known := kept & np.isfinite(values)).any():
                value, se = values[known], errors[known]
                lower, upper = value - Z_90 * se, value + Z_90 * se
                year = record.annual.years[known]
                yield Ratios(quantity=quantity, year=year, value=value, se=se, lower=lower, upper=upper)


def spawning_unit(record: Record, named: str | None) -> str:
    """`named` is the setting. It can never make tonnes of what the files show to be something else."""
    is_in_mt = record.bases.is_ssb_in_mt
    names_tonnes = named is not None and named.strip().lower() in ("mt", "t", "tons", "tonnes", "metric tons")
    if is_in_mt and named and not names_tonnes:
        raise DataError("spawning_unit: the run's spawning output is in mt. Remove it.")
    if is_in_mt is False and names_tonnes:
        raise DataError("spawning_unit: the run's fecundity is not its weight, so its spawning output is not in mt.")
    return "mt" if is_in_mt or names_tonnes else named or UNKNOWN_UNIT


def units(record: Record, named: str | None) -> dict[str, str]:
    months = record.layout.months_per_year
    step = "per year" if months == 12 else f"per {months:g} months"
    return {"biomass": "mt", "recruits": "thousands", "ssb": spawning_unit(record, named), "f": step}
