"""Samples again from starts that are drawn from the priors, to look for a mode that the chains missed."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, stacked
from ...diagnostics.runs import Diagnostic, run_row
from ...fitting.sampler import FEWEST_EFFECTIVE, Limits
from ...parallel import on_all_cores
from .posterior import Posterior, sample
from .schema import DispersedStarts, StartRow

# With 400 effective draws in each run, the rank of one's median among the other's draws has an sd of 0.035.
LARGEST_SHIFT = 0.15


def _compared(posterior: Posterior) -> list[Floats]:
    return [*posterior.parameters.values(), posterior.series["biomass"][:, -1]]


def shift(base: Posterior, other: Posterior) -> float:
    """How far from the 50th percentile of the base's draws the other's medians lie, at most."""
    pairs = zip(_compared(base), _compared(other), strict=True)
    return max(abs(float(np.mean(ours < np.median(theirs))) - 0.5) for ours, theirs in pairs)


def jitter(base: Posterior, count: int, seed: int, limits: Limits) -> Diagnostic[DispersedStarts]:
    def row(start: int) -> StartRow:
        rng = np.random.default_rng([seed, start])
        rerun = sample(base.model, FEWEST_EFFECTIVE, int(rng.integers(2**32)), limits, base.model.start(rng))
        return StartRow(start=start, shift=shift(base, rerun), **run_row(rerun.run))

    rows = on_all_cores(row, range(1, count + 1))
    mixed = [each for each in rows if each["converged"]]
    others = sum(each["shift"] > LARGEST_SHIFT for each in mixed)
    warnings = [f"{count - len(mixed)} of {count} jittered starts did not converge."] * (len(mixed) < count)
    if others:
        warnings.append(
            f"{others} of {count} jittered starts settled on another posterior, so it may have several modes and the "
            "estimates need review."
        )
    summary = DispersedStarts(starts=count, converged=len(mixed), same_posterior=len(mixed) - others)
    return Diagnostic(summary, warnings, {"jitter": stacked(rows)})
