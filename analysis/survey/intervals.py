"""Confidence intervals for a stratified mean: Student's t, and the bootstrap within strata (Smith 1997)."""

from __future__ import annotations

from typing import Literal

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..result import frame
from ..schema.surveys import Intervals
from ..settings import DEFAULT_SEED, DrawCount, Seed, Settings, Share

BLOCK = 2_000


class IntervalSettings(Settings):
    confidence: Share = 0.9
    """The coverage of both intervals."""
    bootstraps: DrawCount = 2_000
    """The draws of the bootstrap."""
    seed: Seed = DEFAULT_SEED
    """Seeds the bootstrap."""


def bootstrap_means(catch: Floats, stratum: Floats, area: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Stratified means of one survey, from n - 1 tows drawn in each stratum of n.

    Drawing n would understate the variance by (n - 1) / n. A stratum with one tow keeps it.
    """
    order = np.argsort(stratum, kind="stable")
    _, starts, tows = np.unique(stratum[order], return_index=True, return_counts=True)
    drawn = np.maximum(tows - 1, 1)
    areas = area[order][starts]
    first, choices, weight = (np.repeat(each, drawn) for each in (starts, tows, areas / areas.sum() / drawn))
    catch = catch[order]
    sizes = [min(BLOCK, draws - start) for start in range(0, draws, BLOCK)]
    return np.concatenate(
        [catch[first + (rng.random((size, len(first))) * choices).astype(np.intp)] @ weight for size in sizes]
    )


def intervals(
    estimates: pd.DataFrame, tows: pd.DataFrame, measure: Literal["kg", "number"], settings: IntervalSettings
) -> pd.DataFrame:
    """Both intervals by year, per tow. `estimates` and `tows` are one index's rows of the survey marts."""
    from scipy.special import stdtrit

    tail = (1 - settings.confidence) / 2
    estimates = estimates.set_index("year")
    mean, se = estimates[f"{measure}_per_tow"], estimates[f"{measure}_per_tow_se"]
    # With no variance there are no degrees of freedom either, and the interval is the mean alone.
    margin = se * stdtrit(estimates[f"{measure}_degrees_of_freedom"].fillna(1), 1 - tail)

    column = "weight_kg" if measure == "kg" else "number"
    known = tows[tows[column].notna() & tows["year"].isin(mean.dropna().index)]
    limits = {}
    for year, survey in known.groupby("year"):
        # A year's draws depend on that year alone, so adding a survey leaves earlier intervals as they were.
        rng = np.random.default_rng([settings.seed, survey["year"].iloc[0]])
        arrays = (survey[column].to_numpy(), survey["stratum"].factorize()[0], survey["area_nmi2"].to_numpy())
        limits[year] = np.quantile(bootstrap_means(*arrays, settings.bootstraps, rng), [tail, 1 - tail])
    resampled = pd.DataFrame.from_dict(limits, "index", columns=["bootstrap_lower", "bootstrap_upper"])
    resampled = resampled.reindex(mean.index)
    table = Intervals(
        year=mean.index,
        value=mean,
        t_lower=(mean - margin).clip(lower=0),
        t_upper=mean + margin,
        bootstrap_lower=resampled["bootstrap_lower"],
        bootstrap_upper=resampled["bootstrap_upper"],
    )
    return frame(table).set_index("year")
