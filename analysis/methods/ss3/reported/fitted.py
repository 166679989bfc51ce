"""A run's fits to its totals and compositions, as the shared diagnostics take them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Columns, Floats, stacked
from ....diagnostics.residuals import Composition, Observations, Series
from ..record import Record, Sample, Totals
from ..schema import AgeAtLength, SampleBins, Ss3Fits

EXACT_RMSE = 1e-3
PARTS = {1: ", discarded", 2: ", retained"}
SEXES = np.array(["both", "female", "male"])
UNITS = {"biomass": "mt", "numbers": "thousands", None: "fraction"}


@dataclass(frozen=True)
class NormalSeries(Series):
    """Totals whose errors are not in logs."""

    @property
    def residuals(self) -> Floats:
        return (self.observed - self.predicted) / self.sd


@dataclass(frozen=True)
class CatchSeries(Series):
    @property
    def runs_p(self) -> float | None:
        """The residuals of a catch that is solved for are rounding error."""
        return None if self.rmse < EXACT_RMSE else super().runs_p


def usable(totals: Totals) -> Totals:
    """In order of time, without the rows that have no residual."""
    is_kept = np.isfinite(totals.observed + totals.predicted) & (totals.sd > 0)
    if totals.is_lognormal:
        is_kept &= totals.observed > 0
    seasons = np.ones(len(totals.years), np.int64) if totals.seasons is None else totals.seasons
    rows = np.flatnonzero(is_kept)
    rows = rows[np.lexsort((seasons[rows], totals.years[rows]))]
    return replace(
        totals,
        years=totals.years[rows],
        observed=totals.observed[rows],
        predicted=totals.predicted[rows],
        sd=totals.sd[rows],
        seasons=seasons[rows],
        q=None if totals.q is None else totals.q[rows],
    )


def fitted_totals(record: Record) -> list[Totals]:
    return [each for each in map(usable, record.totals) if len(each.years)]


def _series(record: Record, totals: Totals) -> Series:
    lognormal = CatchSeries if totals.kind == "catch" else Series
    kind = lognormal if totals.is_lognormal else NormalSeries
    return kind(
        totals.kind, record.fleet_name(totals.fleet), totals.years, totals.observed, totals.predicted, totals.sd
    )


def _unit(totals: Totals) -> str:
    if totals.kind == "index":
        return totals.measure or "its own units"
    return "kg or cm" if totals.kind == "mean weight" else UNITS[totals.measure]


def _fits(record: Record, totals: Totals) -> Ss3Fits:
    series, count = _series(record, totals), record.layout.seasons
    seasons = np.ones(len(totals.years)) if totals.seasons is None else totals.seasons
    return Ss3Fits(
        kind=series.kind,
        name=series.name,
        year=series.years,
        observed=series.observed,
        predicted=series.predicted,
        sd=series.sd,
        residual=series.residuals,
        period=[f"season {season:g}" * (count > 1) for season in seasons],
        time=series.years + (seasons - 1) / count,
        errors="lognormal" if totals.is_lognormal else "normal",
        unit=_unit(totals),
    )


def sample_name(record: Record, sample: Sample) -> str:
    return (
        record.fleet_name(sample.fleet) + PARTS.get(sample.part, "") + f", method {sample.method}" * (sample.method > 1)
    )


def grouped(record: Record, samples: Iterable[Sample]) -> dict[tuple[str, str], list[Sample]]:
    """By kind and name, with lengths first."""
    groups: dict[tuple[str, str], list[Sample]] = {}
    for sample in sorted(samples, key=lambda each: (each.kind != "length", each.kind, each.fleet, each.year)):
        groups.setdefault((sample.kind, sample_name(record, sample)), []).append(sample)
    return groups


def composition(kind: str, name: str, samples: Sequence[Sample]) -> Composition:
    """A row for each sample, with the sexes together. A bin that a sample's tail took in has 0."""
    classes = np.unique(np.concatenate([each.bins for each in samples]))

    def spread(sample: Sample, shares: Floats) -> Floats:
        return np.bincount(np.searchsorted(classes, sample.bins), shares, len(classes)) / shares.sum()

    return Composition(
        kind,
        name,
        np.array([each.year for each in samples]),
        classes,
        np.array([spread(each, each.observed) for each in samples]),
        np.array([spread(each, each.predicted) for each in samples]),
        np.array([each.sample_size for each in samples]),
    )


def observations(record: Record) -> Observations:
    groups = grouped(record, (each for each in record.samples if each.kind != "age at length"))
    return Observations(
        [_series(record, each) for each in fitted_totals(record)],
        [composition(*key, samples) for key, samples in groups.items()],
    )


def _bins(record: Record, sample: Sample) -> SampleBins:
    return SampleBins(
        kind=sample.kind,
        name=sample_name(record, sample),
        year=sample.year,
        season=str(sample.season),
        length=sample.length,
        sample_size=sample.sample_size,
        sex=SEXES[np.clip(sample.sexes, 0, 2)],
        size=sample.bins,
        observed=sample.observed,
        predicted=sample.predicted,
    )


def _ages_at_length(record: Record) -> Iterator[AgeAtLength]:
    groups = grouped(record, (each for each in record.samples if each.kind == "age at length"))
    for (kind, name), samples in groups.items():
        means = composition(kind, name, samples).means()
        yield AgeAtLength(
            name=name,
            year=means["year"],
            length=[each.length for each in samples],
            sample_size=means["sample_size"],
            observed=means["observed"],
            predicted=means["predicted"],
        )


def tables(record: Record, found: Observations) -> dict[str, Columns]:
    return found.tables() | {
        "fits": stacked(_fits(record, each) for each in fitted_totals(record)),
        "samples": stacked(_bins(record, each) for each in record.samples),
        "age_at_length": stacked(_ages_at_length(record)),
    }
