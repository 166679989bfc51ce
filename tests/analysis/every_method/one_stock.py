"""One simulated stock that every method can fit, recorded in several ways in one workspace.

All ages are fished alike and weight follows Ford's equation, so the age, length and delay-difference models are all
true of it. Old fish are landed and young ones discarded.
"""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd
import yaml
from scipy.special import ndtr

from tests.support import build_warehouse, write

YEARS, AGES = np.arange(2000, 2024), np.arange(1, 11)
LAST, MIDDLE = 2023, 2012
M, GROWTH, LONGEST_CM, KG_PER_CM = 0.4, 0.4, 50, 0.01
FULL_F = np.interp(YEARS, [2000, 2009, 2013, 2018, 2023], [0.05, 0.8, 0.8, 0.15, 0.15])
MATURITY = [0] + [1] * 9
IS_DISCARDED = AGES == 1
AREA_NMI2, TOW_NMI2, CATCHABILITY = 10_000, 0.01, 0.5
TOWS_IN_AREA = AREA_NMI2 / TOW_NMI2
LENGTHS_CM = np.arange(1, 76, 3)


def length_cm(time):
    return LONGEST_CM * -np.expm1(-GROWTH * (AGES + time))


def weight_kg(time):
    return KG_PER_CM * length_cm(time)


@dataclass(frozen=True)
class Truth:
    f: np.ndarray
    numbers: np.ndarray  # years by ages

    def by_year(self, values):
        return pd.Series(values, YEARS)

    @property
    def biomass_mt(self):
        return self.by_year(self.numbers @ weight_kg(0) / 1000)

    @property
    def ssb_mt(self):
        return self.by_year(self.numbers @ (weight_kg(0) * MATURITY) / 1000)

    @property
    def caught(self):
        z = self.f + M
        return self.numbers * (self.f / z * -np.expm1(-z))[:, None]

    @property
    def catch_mt(self):
        return self.by_year(self.caught @ weight_kg(0.45) / 1000)


@cache
def truth(closed_year=None):
    f = np.where(closed_year == YEARS, 0, FULL_F)
    recruits = 2e7 * np.random.default_rng(5).lognormal(0, 0.12, len(YEARS))
    numbers = [2e7 * np.exp(-M * (AGES - 1)) / np.where(AGES == 10, -np.expm1(-M), 1)]
    for fishing, arriving in zip(f[:-1], recruits[1:], strict=True):
        survivors = numbers[-1] * np.exp(-fishing - M)
        numbers.append(np.array([arriving, *survivors[:-2], survivors[-2:].sum()]))
    return Truth(f, np.array(numbers))


@dataclass(frozen=True)
class Variant:
    """One way of recording the stock. A refusal must match `cause`; with `must_tell`, so must some warning."""

    cause: str = "no refusal is expected"
    must_tell: str | None = None  # of the methods that use the catch, the index, or the catch's ages
    index: dict = field(default_factory=dict)  # its block of the stock file
    supplied: str | None = None  # the index is supplied, in this unit
    closed_year: int | None = None
    no_survey: int | None = None
    empty_survey: int | None = None
    unknown_catch: int | None = None
    withheld: int | None = None
    unsampled_landings: int | None = None
    fitted_to: int | None = None

    @property
    def truth(self):
        return truth(self.closed_year)

    @property
    def true_index(self):
        """Up to a constant."""
        is_counted = self.index.get("measure") == "number" or self.supplied == "fish/tow"
        return self.truth.by_year(self.truth.numbers.sum(axis=1)) if is_counted else self.truth.biomass_mt


VARIANTS = {
    "weight": Variant(),
    "numbers": Variant("numbers of fish", index={"measure": "number"}),
    "supplied_numbers": Variant("numbers of fish", supplied="fish/tow"),
    "grams": Variant("check the unit", supplied="g/tow"),
    "swept_area": Variant("whole stock|check the unit", index={"measure": "biomass"}),
    "effort": Variant("fishing effort", "index", supplied="days fished"),
    "no_survey": Variant(no_survey=MIDDLE),
    "empty_survey": Variant(f"is 0.*{MIDDLE}|{MIDDLE}.*is 0", empty_survey=MIDDLE),
    "closed_year": Variant(closed_year=MIDDLE),
    "unknown_catch": Variant(f"(unknown|missing).*{MIDDLE}|{MIDDLE}.*missing", "catch", unknown_catch=MIDDLE),
    "withheld": Variant(f"withheld.*{MIDDLE}|{MIDDLE}.*withheld", "catch", withheld=MIDDLE),
    "last_withheld": Variant(f"withheld.*{LAST}|{LAST}.*withheld", "catch", withheld=LAST),
    "unsampled_landings": Variant(f"of landings.* in {LAST}", "ages", unsampled_landings=LAST),
    "frozen": Variant(fitted_to=2019),
}


def _survey(name, species, variant):
    """Three tows a year, whose mean is within a few percent of the truth."""
    noise = np.random.default_rng(6).lognormal(0, 0.02, len(YEARS))
    per_tow = CATCHABILITY * variant.truth.numbers / TOWS_IN_AREA * noise[:, None]
    annual = pd.DataFrame({"year": YEARS, "number": per_tow.sum(axis=1), "weight_kg": per_tow @ weight_kg(0)})
    annual.loc[annual["year"] == variant.empty_survey, ["number", "weight_kg"]] = 0
    annual = annual[annual["year"] != variant.no_survey]
    if variant.supplied:
        values = {"fish/tow": annual["number"], "g/tow": 1000 * annual["weight_kg"], "days fished": 1000 * FULL_F}
        series = annual[["year"]].assign(stock=name, index_name="winter", value=values[variant.supplied], cv=0.1)
        return {"index_series": series}
    tows = annual.merge(pd.DataFrame({"share": [0.85, 1, 1.15]}), how="cross")
    tows = tows.assign(survey=name, tow_id=tows.index, season="winter", stratum=1, species=species)
    caught = tows.assign(number=tows["number"] * tows["share"], weight_kg=tows["weight_kg"] * tows["share"])
    return {
        "survey_strata": pd.DataFrame([dict(survey=name, stratum=1, area_nmi2=AREA_NMI2)]),
        "survey_tows": tows[["survey", "tow_id", "year", "season", "stratum"]],
        "survey_catch": caught.loc[caught["number"] > 0, ["survey", "tow_id", "species", "number", "weight_kg"]],
    }


def _fishery(name, species, variant):
    caught, weights = variant.truth.caught, weight_kg(0.45)
    landed_kg, discarded_kg = (caught @ (weights * part) for part in (~IS_DISCARDED, IS_DISCARDED))
    sales = [
        dict(year=year, month=3, area=1, gear="trawl", species=species, weight_kg=kg / 3)
        | dict(vessel=f"v{0 if year == variant.withheld else seller}", dealer=f"d{seller}")
        for year, kg in zip(YEARS, landed_kg, strict=True)
        for seller in range(3)
    ]
    discards = pd.DataFrame(dict(stock=name, year=YEARS, component="discards", catch_mt=discarded_kg / 1000, cv=0.05))
    discards.loc[discards["year"] == variant.unknown_catch, "catch_mt"] = np.nan
    at_age = pd.DataFrame(
        dict(stock=name, year=year, component=component, age=age, number=number * is_part, weight_kg=kg)
        for year, row in zip(YEARS, caught, strict=True)
        for component, part in (("landings", ~IS_DISCARDED), ("discards", IS_DISCARDED))
        for age, number, kg, is_part in zip(AGES, row, weights, part, strict=True)
        if (year, component) not in ((variant.unsampled_landings, "landings"), (variant.unknown_catch, "discards"))
    )
    return {"landings": pd.DataFrame(sales), "catch_series": discards, "catch_at_age": at_age}


def catch_at_length(variant):
    """The catch_at_length mart that perfect length samples would give."""
    edges, mean = np.array([-np.inf, *(LENGTHS_CM[:-1] + 1.5), np.inf]), length_cm(0.5)[:, None]
    key = np.diff(ndtr((edges - mean) / (0.1 * mean)), axis=1)
    return pd.DataFrame(
        dict(year=year, component=component, length_cm=float(length), number=number)
        for component, part in (("landings", ~IS_DISCARDED), ("discards", IS_DISCARDED))
        for year, row in zip(YEARS, variant.truth.caught * part @ key, strict=True)
        for length, number in zip(LENGTHS_CM, row, strict=True)
        if (year, component) not in ((variant.unsampled_landings, "landings"), (variant.withheld, "landings"))
    )


def stock_file(name):
    """The stock file without its methods."""
    variant = VARIANTS[name]
    from_records = dict(survey=name, season="winter", swept_area_nmi2=TOW_NMI2) | variant.index
    index = {"unit": variant.supplied} if variant.supplied else from_records
    return {
        "name": name,
        "simulated": True,
        "species": str(1 + list(VARIANTS).index(name)),
        "indices": {"winter": index},
    }


def build(folder):
    tables = {}
    for name, variant in VARIANTS.items():
        block = stock_file(name)
        write(folder, {f"stocks/{name}.yml": yaml.safe_dump(block)})
        for table, rows in (
            _survey(name, block["species"], variant) | _fishery(name, block["species"], variant)
        ).items():
            tables.setdefault(table, []).append(rows)
    write(folder, {f"data/{table}.csv": pd.concat(parts) for table, parts in tables.items()})
    build_warehouse(folder)
