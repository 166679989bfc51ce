"""What an index measures, and in which unit, as read from the words that users write."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum


class Measure(Enum):
    """Each value reads on from 'the index measures'."""

    WEIGHT = "weight"
    NUMBER = "numbers of fish"
    MEAN_WEIGHT = "the mean weight of a fish"
    EFFORT = "fishing effort"
    OTHER = "something other than the stock's size"


KG_PER_MT = 1000.0
KG_IN = {
    **dict.fromkeys(("g", "gram", "grams"), 0.001),
    **dict.fromkeys(("kg", "kgs", "kilogram", "kilograms"), 1.0),
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), 0.45359237),
    **dict.fromkeys(("mt", "t", "ton", "tons", "tonne", "tonnes"), KG_PER_MT),
    **dict.fromkeys(("kt", "kmt", "kilotonnes"), 1e6),
}
MULTIPLES = {"thousand": 1e3, "thousands": 1e3, "000": 1e3, "000s": 1e3, "1000": 1e3, "million": 1e6, "millions": 1e6}
FISH = {"fish", "individual", "individuals", "ind"}
COUNTS = {"number", "numbers", "num", "count", "counts"}
SHORT_COUNTS = {"n", "no", "nr", "#", "recruits", *FISH}  # in a name, these count only before 'per'
TOWS = {"tow", "tows", "haul", "hauls", "set", "sets"}
EFFORTS = {"effort", "days", "hours", "hooks", "trips", "boats", "vessels", "pots", "traps", "kw", "kwdays"}
RATES = {"per", "cpue", "lpue"}
SURVEYS = {"index", "survey", "abundance", "winter", "spring", "summer", "fall", "autumn", *RATES}
NOT_THE_STOCK = {"catch", "landings", "discards", "f", "temperature", "temp", "sst", "depth", "price", "quota", "tac"}


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+s?|#", text.lower().replace("1,000", "1000").replace("/", " per "))


@dataclass(frozen=True)
class Unit:
    """Whatever the words do not say is None."""

    measure: Measure | None = None
    kg: float | None = None  # in one unit of a weight
    per: str | None = None  # 'tow', another unit of effort or area, or '' for the whole stock

    @property
    def is_comparable(self) -> bool:
        return self.measure is not None and self.per is not None

    @classmethod
    def written(cls, text: str) -> Unit:
        """From a unit such as 'kg/tow', 'thousand mt' or 'fish per 1000 hooks'."""
        words = words_of(text)
        at = next((at for at, word in enumerate(words) if word in (*KG_IN, *COUNTS, *SHORT_COUNTS)), None)
        if at is None:
            if words and set(words) <= MULTIPLES.keys():
                return cls(Measure.NUMBER, per="")
            return cls(Measure.EFFORT) if _is_effort(set(words)) else cls()
        multiples = [
            MULTIPLES[word] for word in words[: words.index("per") if "per" in words else None] if word in MULTIPLES
        ]
        per = _denominator(words[at + 1 :])
        if words[at] not in KG_IN:
            return cls(Measure.NUMBER, per=per)
        if per in FISH:
            return cls(Measure.MEAN_WEIGHT)
        return cls(Measure.WEIGHT, KG_IN[words[at]] * (multiples[0] if multiples else 1), per)

    @classmethod
    def named(cls, name: str) -> Unit:
        """From the name of an index or column, which settles the matter only where its words are plain."""
        words = words_of(name)
        found = set(words)
        if _is_effort(found):
            return cls(Measure.EFFORT)
        if "per" in found and (unit := cls.written(name)).measure:
            return unit
        if found & COUNTS:
            return cls(Measure.NUMBER)
        if found & NOT_THE_STOCK and not found & {"biomass", "rate", *SURVEYS}:
            return cls(Measure.OTHER)
        if "mean" in found and found & {"weight", "wt"} and not found & (TOWS | RATES):
            return cls(Measure.MEAN_WEIGHT)
        return cls(Measure.WEIGHT) if found & {"biomass", "weight", "kg", "mt", "kt"} else cls()


def _is_effort(words: set[str]) -> bool:
    if words & RATES:
        return False
    return (
        "effort" in words
        or words in ({"e"}, {"eff"})
        or bool(words & (EFFORTS | {"tows", "hauls", "sets"}) and not words & SURVEYS)
    )


def _denominator(words: list[str]) -> str:
    """What follows the quantity: 'per standard tow' and 'tow-1' are both a tow."""
    if set(words) & TOWS:
        return "tow"
    if "per" in words:
        return " ".join(words[words.index("per") + 1 :])
    return " ".join(words) if "1" in words else ""


def sounds_like_an_index(name: str) -> bool:
    return bool(set(words_of(name)) & SURVEYS) or Unit.named(name).measure in (Measure.WEIGHT, Measure.NUMBER)
