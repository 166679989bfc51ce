"""Correlations between annual indicators of a stock and its environment (Cook 2013)."""

from __future__ import annotations

from itertools import combinations
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from ..result import frame
from ..schema.surveys import Correlation, IndicatorCorrelation
from ..settings import AsList, Settings

MIN_YEARS = 8
RECRUITMENT = "recruitment"


class CorrelationSettings(Settings):
    recruit_lags: Annotated[list[Annotated[int, Field(ge=0, le=20)]], AsList] = Field(default_factory=lambda: [0, 1, 2])
    """Recruitment is set against the other indicators this many years earlier."""


def _two_sided_p(r: float, years: float) -> float:
    from scipy.special import betainc

    return float(betainc((years - 2) / 2, 0.5, max(1 - r**2, 0)))


def _autocorrelation(series: pd.Series[float], lag: int) -> float:
    centred = series - series.mean()
    products = (centred * centred.set_axis(centred.index + lag)).dropna()
    return float(products.mean() / (centred**2).mean()) if len(products) else 0.0


def correlate(x: pd.Series[float], y: pd.Series[float]) -> Correlation | None:
    """Pearson's r between two series by year.

    Neighbouring years are alike, which makes the usual p too small. `adjusted_p` allows for that through an
    effective number of years, from autocorrelations up to a fifth of the series (Pyper and Peterman 1998).
    """
    both = pd.DataFrame({"x": x, "y": y}).dropna()
    if len(both) < MIN_YEARS or both.nunique().min() < 2:
        return None
    years, r = len(both), float(np.corrcoef(both["x"], both["y"])[0, 1])
    shared = sum(
        _autocorrelation(both["x"], lag) * _autocorrelation(both["y"], lag) for lag in range(1, years // 5 + 1)
    )
    effective = max(years / max(1 + 2 * shared, 1), 3)
    return Correlation(
        years=years, r=r, p=_two_sided_p(r, years), effective_years=effective, adjusted_p=_two_sided_p(r, effective)
    )


def correlations(indicators: pd.DataFrame, settings: CorrelationSettings) -> pd.DataFrame:
    """Every pair of indicators. Recruitment is also set against what the others were some years earlier."""
    series = {str(name): rows.set_index("year")["value"] for name, rows in indicators.groupby("indicator")}
    rows = []
    for first, second in combinations(sorted(series, key=lambda name: (name == RECRUITMENT, name)), 2):
        if first.split(",")[0] == second.split(",")[0]:
            continue  # one quantity in two groups of fish
        for lag in sorted(set(settings.recruit_lags)) if second == RECRUITMENT else [0]:
            if found := correlate(series[first].set_axis(series[first].index + lag), series[second]):
                rows.append(IndicatorCorrelation(indicator=first, other=second, lag_years=lag, **found))
    return frame(rows)
