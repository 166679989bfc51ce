"""What status from an index and from a model share: rules applied to a series, and the findings."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import list_years
from ...schema.status import Status
from ...settings import YearSpan
from ..projection.scenarios import Uncertain
from ..settings import Rule

FAR_OFF = 30  # times


@dataclass(frozen=True)
class Estimate:
    """A quantity, or None where it is unknown, with the years it rests on and what to know about it."""

    value: float | None = None
    years: list[int] = field(default_factory=list)
    warning: str | None = None


def unknown_status() -> Status:
    """The status of a stock whose file sets no rules."""
    return Status(
        biomass=None,
        biomass_target=None,
        biomass_threshold=None,
        f=None,
        f_threshold=None,
        overfished=None,
        overfishing=None,
        p_overfished=None,
        p_overfishing=None,
        ofl_mt=None,
        msy_mt=None,
        index=None,
        method=None,
        warnings=[],
    )


def _over_years(series: pd.Series[float], span: YearSpan, quantity: str, percentile: float | None = None) -> Estimate:
    """The mean, or a percentile, of the years of the span that have a value."""
    values = series.reindex(span.years).dropna()
    if values.empty:
        return Estimate(warning=f"The {quantity} is unknown: there are no data for {span}.")
    absent = set(span.years) - set(values.index)
    warning = (
        f"The {quantity} for {span} is from {len(values)} of {len(span.years)} years: "
        f"there is no value for {list_years(absent)}."
    )
    value = values.mean() if percentile is None else np.percentile(values, percentile)
    return Estimate(float(value), values.index.tolist(), warning if absent else None)


def _unit_warning(value: float, series: pd.Series[float], quantity: str) -> str | None:
    """A given value far from anything in its series was probably written in another unit."""
    seen = series[series > 0]
    if seen.empty or seen.min() / FAR_OFF < value < seen.max() * FAR_OFF:
        return None
    span = f"from {seen.min():.3g} to {seen.max():.3g}"
    return f"The {quantity} is given as {value:g}, but its series runs {span}. Check its unit."


def reference_point(rule: Rule | None, series: pd.Series[float], quantity: str) -> Estimate:
    if rule is None:
        return Estimate()
    if rule.value is not None:
        return Estimate(rule.value, warning=_unit_warning(rule.value, series, quantity))
    observed = series.dropna().index
    if (span := rule.mean_of_years or rule.years) is None:
        if observed.empty:
            return Estimate(warning=f"The {quantity} is unknown: there are no data for its percentile.")
        span = YearSpan(observed[0], observed[-1])
    point = _over_years(series, span, quantity, rule.percentile)
    if point.value == 0:
        return Estimate(warning=f"The {quantity} is unknown: its rule gives 0 for {span}.")
    return point


def recent(series: pd.Series[float], last_year: int, window_years: int, quantity: str) -> Estimate:
    return _over_years(series, YearSpan(last_year - window_years + 1, last_year), quantity)


def is_less(a: float | None, b: float | None) -> bool | None:
    """Whether a is below b by more than rounding error."""
    return None if a is None or b is None else a < b * (1 - 1e-12)


def chance(below: Any, above: Any) -> float | None:
    """The share of draws in which one is below the other."""
    return None if below is None or above is None or np.isnan(below + above).any() else float(np.mean(below < above))


def uncertain(estimate: Estimate, draws: Any) -> Uncertain | None:
    return None if estimate.value is None else Uncertain(estimate.value, draws)


def findings(estimates: Mapping[str, Estimate], draws: Mapping[str, Any]) -> Status:
    value = {name: estimate.value for name, estimate in estimates.items()}
    return unknown_status() | {
        "biomass": value["biomass"],
        "biomass_target": value["biomass_target"],
        "biomass_threshold": value["biomass_threshold"],
        "f": value["f"],
        "f_threshold": value["f_threshold"],
        "overfished": is_less(value["biomass"], value["biomass_threshold"]),
        "overfishing": is_less(value["f_threshold"], value["f"]),
        "p_overfished": chance(draws["biomass"], draws["biomass_threshold"]),
        "p_overfishing": chance(draws["f_threshold"], draws["f"]),
        "years_used": {name: estimate.years for name, estimate in estimates.items()},
        "warnings": [estimate.warning for estimate in estimates.values() if estimate.warning],
    }
