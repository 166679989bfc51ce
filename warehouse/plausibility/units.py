"""The slips of unit that are looked for, and how groups of records that share one are reported together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import log

from ..columns import UNITS
from ..findings import Finding, count
from .check import listed, years_in_words

LB_PER_KG = 1 / UNITS[0]["lb"]
CM_PER_INCH = UNITS[1]["in"] / UNITS[1]["cm"]
FATHOMS_PER_M, FEET_PER_M = (UNITS[1]["m"] / UNITS[1][unit] for unit in ("fathoms", "ft"))
HEAVIEST_KG = 60  # the mean fish of all but a few species
LARGE_FACTOR = 100  # which nature seldom imitates


@dataclass(frozen=True)
class Slip:
    """A value in `unit` is `factor` times what it should be."""

    factor: float
    unit: str


POUNDS, GRAMS, METRIC_TONS = Slip(LB_PER_KG, "lb"), Slip(1000, "g"), Slip(0.001, "mt")
MILLIMETRES, INCHES, METRES = Slip(10, "mm"), Slip(1 / CM_PER_INCH, "inches"), Slip(0.01, "m")
FISH_WEIGHT = (POUNDS, GRAMS)
CATCH_WEIGHT = (POUNDS, Slip(0.001, "mt (or the others in g)"))
TONNES = (Slip(1000, "kg or lb (or the others in thousands of mt)"), Slip(LB_PER_KG, "thousands of lb"))
NUMBERS = (Slip(0.001, "thousands"), Slip(1e-6, "millions"))
INDEX = (Slip(1000, "g, or the others in thousands"), POUNDS)
DEPTH = (Slip(FATHOMS_PER_M, "fathoms"), Slip(FEET_PER_M, "feet"))


def nearest_slip(ratio: float, slips: Iterable[Slip], within: float) -> Slip | None:
    """The slip that explains a ratio best, if it does so within a factor."""
    best = min(slips, key=lambda slip: abs(log(ratio / slip.factor)))
    return best if abs(log(ratio / best.factor)) <= log(within) else None


def likely_cause(ratio: float, slips: Sequence[Slip], within: float) -> str:
    """A group that differs from the rest may be the only one that is right."""
    of_others = [Slip(1 / slip.factor, slip.unit) for slip in slips]
    slip = nearest_slip(ratio, slips, within) or nearest_slip(ratio, of_others, within)
    if slip is None:
        return "Check their unit."
    return f"They may be in {slip.unit}." if slip in slips else f"The others may be in {slip.unit}."


def times(ratio: float) -> str:
    """Two significant digits, with no exponent."""
    return f"{float(f'{ratio:.2g}'):,.12f}".rstrip("0").rstrip(".")


def weighted_median(values: Iterable[tuple[float, float]]) -> float:
    """Of pairs of value and weight. It is the lower one in a tie, and never lies between two units."""
    ordered = sorted(values)
    to_go = sum(weight for _, weight in ordered) / 2
    for value, weight in ordered:
        if (to_go := to_go - weight) <= 0:
            return value
    raise ValueError("There are no values.")


@dataclass(frozen=True)
class Suspect:
    """A group of records, such as one vessel's in one year, that is out of line."""

    source_file: str
    source_row: int
    year: int | None
    vessel: str | None
    samples: int
    ratio: float
    sample: str  # what is counted, such as a tow
    problem: str  # with {ratio} and {where}


def merged(suspects: Iterable[Suspect]) -> Iterator[Finding]:
    """One finding for all the years and vessels of a file that have the same problem."""
    alike: dict[tuple[str, str], list[Suspect]] = {}
    for suspect in suspects:
        alike.setdefault((suspect.source_file, suspect.problem), []).append(suspect)
    for (file, problem), groups in sorted(alike.items()):
        vessels = sorted({group.vessel for group in groups if group.vessel})
        years = years_in_words(group.year for group in groups)
        where = count(sum(group.samples for group in groups), groups[0].sample)
        where += f" of {years}" * bool(years) + f" by vessel {listed(vessels)}" * bool(vessels)
        ratio = times(weighted_median((group.ratio, group.samples) for group in groups))
        words = problem.replace("{ratio}", ratio).replace("{where}", where)
        yield Finding(words, file, min(group.source_row for group in groups))
