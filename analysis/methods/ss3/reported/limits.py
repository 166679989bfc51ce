"""A run's reference points, its forecast, and the F at which that takes its OFL."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import isfinite, nan, sqrt

import numpy as np

from ....arrays import Floats, bisect, lognormal_sd
from ....errors import DataError
from ....outlook.stated import Compared, Spread, Stated, StatedLimit
from ....schema.population import ReferencePoint
from ..record import Estimate, Record, Target
from ..schema import ForecastYear
from ..settings import Ss3Settings
from .f_scale import FScale
from .series import LABELS, Yearly

NEAR_F = 0.05  # a forecast's F within this share of one reference point's, and of no other's, is taken to be that
SAME_F = 1e-3
FAR_F = 2.0  # times; no mix of fleets explains an OFL whose F is so far from the one that it is said to have


def _log_sd(estimate: Estimate) -> float:
    return float(lognormal_sd(estimate.se / estimate.value)) if estimate.value > 0 else nan


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"


@dataclass(frozen=True)
class Limits:
    yearly: Yearly
    settings: Ss3Settings

    @property
    def record(self) -> Record:
        return self.yearly.record

    def _f(self, target: Target) -> Estimate:
        return self.record.estimate(f"annF_{LABELS[target]}") if self.yearly.has_own_f else Estimate(nan)

    @cached_property
    def targets(self) -> list[Target]:
        """Those that the run has. One that gave no estimates has none."""
        has_estimates = self.record.problem is None
        return [
            each for each, label in LABELS.items() if has_estimates and self.record.estimate(f"SSB_{label}").value > 0
        ]

    def points(self) -> dict[str, ReferencePoint]:
        found: dict[str, ReferencePoint] = {}
        for target in self.targets:
            biomass, caught = (self.record.estimate(f"{each}_{LABELS[target]}") for each in ("SSB", "Dead_Catch"))
            found[target] = {
                "f": self._f(target).value,
                "f_se": self._f(target).se,
                "biomass": biomass.value,
                "biomass_se": biomass.se,
                "yield": caught.value,
                "yield_se": caught.se,
            }
        return found

    def names(self) -> dict[str, str]:
        bases = self.record.bases
        spr = f"F{_percent(bases.spr_target)}" if isfinite(bases.spr_target) else "F at the SPR target"
        btgt = (
            f"F at B{_percent(bases.biomass_target)}" if isfinite(bases.biomass_target) else "F at the biomass target"
        )
        btgt = "F0.1" if bases.btgt_is_f01 else btgt
        proxies = {"spr": spr, "btgt": btgt, "other": "another rule"}
        msy = "Fmsy" if bases.msy_rule == "yield" else f"Fmsy (set by {proxies[bases.msy_rule]})"
        return {"spr": spr, "btgt": btgt, "msy": msy}

    def forecast(self) -> Iterator[ForecastYear]:
        record, series = self.record, self.yearly.series
        catches, limits = (
            self.yearly.stated("ForeCatch", record.annual.dead_catch.sum(axis=0)),
            self.yearly.stated("OFLCatch"),
        )
        for at in np.flatnonzero(~record.is_modelled) if record.problem is None else ():
            yield ForecastYear(
                year=int(record.annual.years[at]),
                ofl=limits[0][at],
                ofl_se=limits[1][at],
                catch=catches[0][at],
                catch_se=catches[1][at],
                f=series["f"][0][at],
                ssb=series["ssb"][0][at],
                ssb_se=series["ssb"][1][at],
                recruits=series["recruits"][0][at],
            )

    @cached_property
    def ofl_year(self) -> int:
        years, wanted = self.record.annual.years[~self.record.is_modelled].tolist(), self.settings.ofl_year
        if wanted and wanted not in years and self.record.problem is None:
            span = f"its forecast is of {years[0]}-{years[-1]}" if years else "it has no forecast"
            raise DataError(f"ofl_year: the run has no OFL for {wanted}; {span}.")
        return wanted or self.record.layout.last_year + 1

    def _relative_catch(self, f: Floats) -> Floats:
        """Baranov's catch from the last year's fish and pattern of F, with the reported F raised to these."""
        record = self.record
        if record.bases.f_units in (1, 2):
            return f
        at_age, last_f = record.at_age, self.yearly.f[0][record.is_modelled][-1]
        if (
            at_age is None
            or at_age.f is None
            or at_age.natural_mortality is None
            or not record.biology
            or not last_f > 0
        ):
            return f * nan
        if len(record.biology[0].weight) != at_age.numbers.shape[1]:
            return f * nan
        fishing = f[:, None] * at_age.f[-1] / last_f
        total = fishing + at_age.natural_mortality[-1]
        caught = at_age.numbers[-1] * record.biology[0].weight * fishing / total * -np.expm1(-total)
        return np.asarray(np.nansum(caught, axis=1))

    @cached_property
    def implied_f(self) -> float:
        """The F of the first OFL, from the F and the catch of that year. It is approximate unless the two are equal."""
        first = next(self.forecast(), None)
        if first is None or not self.yearly.has_own_f or self.record.bases.f_mean_years > 1:
            return nan
        f, caught, limit = (float(first[key] or nan) for key in ("f", "catch", "ofl"))  # type: ignore[literal-required]
        if not (f > 0 and caught > 0 and limit > 0):
            return nan
        if abs(limit / caught - 1) < 1e-4:
            return f
        wanted = self._relative_catch(np.array([f])) * limit / caught
        found = bisect(lambda trial: self._relative_catch(trial) < wanted, np.zeros(1), np.full(1, 20.0))
        return float(found[0]) if wanted[0] > 0 else nan

    @cached_property
    def forecast_target(self) -> tuple[Target | None, str | None]:
        """The reference point of the OFL, and what to say of it or of its lack."""
        said, given, implied = self.record.bases.forecast_at, self.settings.forecast_reference, self.implied_f
        if said and given and said != given:
            rule = "no reference point" if said == "other" else said
            raise DataError(f"forecast_reference: the run says that its forecast is at {rule}. Remove it.")
        fs = {each: self._f(each).value for each in self.targets if self._f(each).value > 0}
        if (target := said or given) == "other" or (target and target not in fs):
            return None, "the run's forecast is not at any of its reference points"
        scale = FScale(self.yearly)
        about = f"the run's forecast takes its OFL at an F of about {implied / scale.divisor:.2g}"
        about += f" times {scale.name}" if scale.name else ""
        if target and (implied > FAR_F * fs[target] or implied < fs[target] / FAR_F):
            return None, f"{about}, which is far from the {fs[target] / scale.divisor:.2g} that it is said to be at"
        if target:
            return target, None
        near = [each for each, f in fs.items() if abs(implied / f - 1) < NEAR_F]
        keep = "Keep Forecast-report.sso beside the run, or set forecast_reference"
        if near and all(abs(fs[each] / fs[near[0]] - 1) < SAME_F for each in near):
            name = self.names()[near[0]]
            return near[0], f"The run's OFL is taken to be at {name}, going by its forecast's catch and F. {keep}"
        if isfinite(implied) and not near:
            return None, f"{about}, which is none of its reference points"
        return None, f"the files do not show at which F the run's forecast takes it. {keep}"

    @property
    def usual_reference(self) -> Target:
        """The one that the run itself uses: for its OFL, or else for its yearly F."""
        said = self.record.bases.forecast_at
        choices = (self.forecast_target[0], said, self.record.bases.f_over, "msy", *self.targets)
        return next((target for each in choices for target in self.targets if target == each), "msy")

    def _stated_ratio(self, key: Compared, target: Target) -> Estimate | None:
        """The last value over a reference point, or over a fixed multiple of it, where SS3 gives that an error."""
        record, bases, year = self.record, self.record.bases, self.record.layout.last_year
        if key == "f":
            is_divisor = bases.f_over and abs(self._f(target).value / self._f(bases.f_over).value - 1) < SAME_F
            values, errors = self.yearly.f_as_stated
            return Estimate(values[record.is_modelled][-1], errors[record.is_modelled][-1]) if is_divisor else None
        divisors = {"Virgin": "SSB_Virgin", "MSY": "SSB_MSY", "nfished": "SSB_unfished"}
        label = next((label for word, label in divisors.items() if word in bases.b_ratio), None)
        if label is None or ";" in bases.b_ratio or "Dyn" in bases.b_ratio:
            return None
        own, divisor = (_log_sd(record.estimate(each)) for each in (f"SSB_{LABELS[target]}", label))
        return record.estimate(f"Bratio_{year}") if abs(own - divisor) <= 0.1 * divisor else None

    def _spread(self, key: Compared, target: Target | None) -> Spread:
        record = self.record
        values, errors = self.yearly.series["f" if key == "f" else "ssb"]
        last = Estimate(values[record.is_modelled][-1], errors[record.is_modelled][-1])
        own = 0.0 if last.value == 0 and record.has_errors else _log_sd(last)
        if target is None:  # a limit that is given as a number is on the run's own scale
            as_stated = self._stated_ratio(key, record.bases.f_over) if key == "f" and record.bases.f_over else None
            return Spread(_log_sd(as_stated) if as_stated and self.yearly.has_own_f else own)
        if (ratio := self._stated_ratio(key, target)) and ratio.se > 0:
            return Spread(_log_sd(ratio))
        prefix, year = (
            ("annF", f"F_{record.layout.last_year}") if key == "f" else ("SSB", f"SSB_{record.layout.last_year}")
        )
        label = f"{prefix}_{LABELS[target]}"
        point = record.estimate(label)
        other = _log_sd(point) if point.se > 0 or not record.has_errors else 0.0
        is_divided = key == "f" and self.yearly.divisor is not None  # then the year's label is that of a ratio
        correlation = None if is_divided else record.derived_correlations.get((year, label))
        variance = own**2 + other**2 - 2 * (correlation or 0) * own * other
        return Spread(sqrt(abs(variance)), correlation is None and variance > own**2)

    def stated(self) -> Stated:
        record, months = self.record, self.record.layout.months_per_year
        keys: tuple[Compared, ...] = ("f", "biomass")
        spreads: dict[tuple[Compared, str | None], Spread] = {
            (key, target): self._spread(key, target) for key in keys for target in (None, *self.targets)
        }
        limit, (target, note) = record.estimate(f"OFLCatch_{self.ofl_year}"), self.forecast_target
        if months != 12:
            note = f"the run's years are {months:g} months long, so its catches are not annual"
            return Stated(spreads, self.ofl_year, None, note, has_annual_yield=False)
        if not limit.value > 0:
            return Stated(spreads, self.ofl_year, None, "the run has no forecast of one")
        return Stated(spreads, self.ofl_year, StatedLimit(*limit, target) if target else None, note)
