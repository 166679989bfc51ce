"""Each source's selectivity as one of SS3's patterns, and the order of the fleets that these need."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ....arrays import Floats, Ints, list_years
from ....errors import DataError
from ....series.stock_data import name_key
from ....settings import YearSpan
from .life import Life
from .lines import Line
from .sources import Source

FLAT, LOGISTIC, SOME_BINS_OF, SAME_AS, DOUBLE_NORMAL = 0, 1, 5, 15, 24
PLACE_PHASE, SHAPE_PHASE = 2, 3
NARROW_TOP = -6
NO_LEVEL = -999  # a limb of the double normal falls towards 0
STEEPEST = 200  # widths in the range of lengths; with more, exp() overflows


@dataclass(frozen=True)
class Fleet:
    """A fleet of the files."""

    source: Source
    pattern: int
    lines: list[Line] = field(default_factory=list)
    follows: str | None = None  # the fleet whose curve it takes


def _quantiles(sources: Sequence[Source], life: Life) -> Floats:
    """The lengths below which 20%, 50% and 80% of the sampled fish lie, to start a curve from."""
    at_length = sum(source.samples.at_length.sum(axis=0) for source in sources)
    at_age = sum(source.samples.at_age.sum(axis=0) for source in sources)
    lengths = np.concatenate([life.edges[1:], life.length(life.ages + 0.5)])
    order = np.argsort(lengths)
    fish = np.hstack([at_length, at_age])[order].cumsum()
    return lengths[order][np.searchsorted(fish, fish[-1] * np.array([0.2, 0.5, 0.8]))]


def _within(says: str, low: float, high: float, start: float, phase: int) -> Line:
    margin = 0.05 * (high - low)
    return Line(says, low, high, float(np.clip(start, low + margin, high - margin)), phase)


def _curve(source: Source, sampled: Sequence[Source], life: Life) -> tuple[int, list[Line]]:
    """SS3 does not scale a curve to a peak of 1, so its place is held among the lengths that fish have."""
    form, name = source.rule.selectivity, source.name
    small, middle, large = _quantiles(sampled, life)
    shortest, longest = float(life.edges[0]), life.growth.asymptotic_length_cm
    narrowest, spread = max(life.bin_cm / 2, life.edges[-1] / STEEPEST), max(large - small, 2 * life.bin_cm)
    if form == "logistic":
        return LOGISTIC, [
            _within(f"{name}: length at 50% (cm)", shortest, longest, small, PLACE_PHASE),
            _within(f"{name}: from there to 95% (cm)", narrowest, longest, spread / 2, SHAPE_PHASE),
        ]
    if form == "falling":
        youngest = float(life.length(source.ages.first + 0.5))
        return LOGISTIC, [
            _within(f"{name}: length at 50% (cm)", youngest / 2, longest, large, PLACE_PHASE),
            _within(f"{name}: from there to 95% (cm), so it falls", -longest, -narrowest, -spread / 2, SHAPE_PHASE),
        ]
    widths = (2 * np.log(2 * narrowest), 2 * np.log(2 * longest), 2 * np.log(spread))
    return DOUBLE_NORMAL, [
        _within(f"{name}: peak (cm)", float(life.edges[1]), longest, middle, PLACE_PHASE),
        Line.fixed(f"{name}: width of the top (logit)", NARROW_TOP),
        _within(f"{name}: rising limb, ln(2 variance)", *widths, SHAPE_PHASE),
        _within(f"{name}: falling limb, ln(2 variance)", *widths, SHAPE_PHASE),
        Line.fixed(f"{name}: no set level at the first bin", NO_LEVEL),
        Line.fixed(f"{name}: no set level at the last bin", NO_LEVEL),
    ]


def block_spans(source: Source, years: Ints) -> list[YearSpan]:
    """All but the first, which has the base parameters."""
    starts = source.block_starts
    return [YearSpan(first, after - 1) for first, after in zip(starts, [*starts[1:], years[-1] + 1], strict=False)]


def _own(source: Source, sharers: Sequence[Source], life: Life, years: Ints) -> Fleet:
    if source.rule.selectivity == "flat":
        return Fleet(source, FLAT)
    sampled = [each for each in (source, *sharers) if each.samples.exist]
    if not sampled:
        raise DataError(
            f"{source.name} has no ages or lengths to estimate its selectivity from. Make it flat, or give "
            "selectivity_of."
        )
    has_samples = np.any([each.samples.has_ages | each.samples.has_lengths for each in sampled], axis=0)
    for block in np.split(np.arange(len(years)), np.searchsorted(years, source.block_starts)):
        if not has_samples[block].any():
            raise DataError(f"block_starts of {source.name}: {list_years(years[block])} has no ages or lengths.")
    return Fleet(source, *_curve(source, sampled, life))


def _leader(source: Source, sources: Sequence[Source]) -> Source | None:
    if (wanted := source.rule.selectivity_of) is None:
        return None
    others = [each for each in sources if each is not source and not each.rule.selectivity_of]
    found = next((each for each in others if name_key(each.name) == name_key(wanted)), None)
    if found is None:
        names = ", ".join(each.name for each in others) or "none"
        raise DataError(f"{source.name}.selectivity_of must be another with a selectivity of its own: {names}.")
    return found


def _bin_number(source: Source, key: str, limit_cm: float, life: Life) -> int:
    """From 1, of the bin that starts at the limit."""
    number = limit_cm / life.bin_cm
    if abs(number - round(number)) > 1e-6 or not 1 <= round(number) < len(life.edges):
        raise DataError(
            f"the {key} of index {source.name}, {limit_cm:g}, must be where one of the model's bins starts. Choose a "
            "bin_cm that divides it."
        )
    return round(number)


def _part_of(source: Source, whole: str, life: Life) -> Fleet:
    first, last = 1, len(life.edges) - 1
    if source.from_cm:
        first = _bin_number(source, "min_length_cm", source.from_cm, life)
    if source.below_cm:
        last = max(_bin_number(source, "below_length_cm", source.below_cm, life) - 1, 1)
    lines = [Line.fixed(f"{source.name}: first bin", first), Line.fixed(f"{source.name}: last bin", last)]
    return Fleet(source, SOME_BINS_OF, lines, whole)


def _all_sizes(source: Source) -> Source:
    """An index of some lengths takes those bins of a curve that belongs to a fleet with no data."""
    nothing = source.samples.only(lengths=False, ages=False)
    return replace(source, name=f"{source.name} at all sizes", total=source.total * np.nan, samples=nothing)


def fleets_of(sources: Sequence[Source], life: Life, years: Ints) -> list[Fleet]:
    """In the order of the sources, but that a curve comes before the fleets that take it, as SS3 requires."""
    leaders = {source.name: _leader(source, sources) or source for source in sources}
    fleets: dict[str, Fleet] = {}
    for source in sources:
        leader = leaders[source.name]
        owner = _all_sizes(leader) if leader.from_cm or leader.below_cm else leader
        if owner.name not in fleets:
            sharers = [each for each in sources if leaders[each.name] is leader and each is not leader]
            fleets[owner.name] = replace(_own(leader, sharers, life, years), source=owner)
        if source.from_cm or source.below_cm:
            fleets[source.name] = _part_of(source, owner.name, life)
        elif source is not owner:
            fleets[source.name] = Fleet(source, SAME_AS, follows=owner.name)
    return list(fleets.values())
