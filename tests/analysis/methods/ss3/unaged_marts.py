"""The simulated unaged stock as a method is given it, with sampling errors of known size."""

from functools import cache

import numpy as np
import pandas as pd
import yaml

from codend.analysis.methods.ss3.settings import Ss3Settings
from codend.analysis.series.annual_series import IndexSeries
from codend.analysis.series.stock_data import StockData, catch_series
from codend.analysis.series.units import Unit
from codend.examples.simulator import unaged_stock as sim
from tests.support import ROOT

EXAMPLE = yaml.safe_load((ROOT / "examples/ss3/stocks/unaged_hake.yml").read_text())["methods"]["ss3"]
SETTINGS = {key: value for key, value in EXAMPLE.items() if key not in ("peels", "profiles", "sensitivities")}
SETTINGS |= {"bin_cm": 2, "consumption": True}
INDEX_CV, FLEET_FISH, PREY_FISH, SURVEY_FISH = 0.2, 50, 25, 30  # the sample sizes are the settings' defaults
PLUS_AGE = 7
FLEETS = ("landings", "discards", "recreational")
SURVEYS = {  # the season, unit, and lengths counted
    "spring": ("spring", "kg/tow", None, None),
    "fall": ("fall", "kg/tow", 18, None),
    "spring_recruits": ("spring", "fish/tow", 10, 23),
    "fall_recruits": ("fall", "fish/tow", None, 18),
}


@cache
def truth(seed=0):
    return sim.simulate_truth(np.random.default_rng(seed))


def settings(**changes):
    return Ss3Settings(**SETTINGS).changed(changes)


def reported_f(true):
    """Of the default report ages."""
    return true.fishing_mortality[:, 4:8].mean(axis=1)


def _sampled(fish, count, rng):
    total = fish.sum(axis=1, keepdims=True)
    return fish if rng is None else rng.multinomial(count, fish / total) * total / count


def _long(fish, column, sizes, value):
    rows = pd.DataFrame(fish, pd.Index(sim.YEARS, name="year"), pd.Index(sizes, name=column)).stack()
    return rows.rename(value).reset_index()


def _at_length(fish, value, count, rng):
    """`fish` are by year, age and length."""
    return _long(_sampled(fish.sum(axis=1), count, rng), "length_cm", sim.LENGTHS_CM.astype(float), value)


def _at_age(fish, value, count, rng, years):
    by_age = np.add.reduceat(fish.sum(axis=2), np.arange(PLUS_AGE + 1), axis=1)
    rows = _long(_sampled(by_age, count, rng), "age", np.arange(PLUS_AGE + 1), value)
    return rows.assign(is_plus_group=rows["age"] == PLUS_AGE, weight_kg=np.nan)[rows["year"].isin(years)]


def _surveys(true, rng, aged_years):
    indices, lengths, ages = {}, [], []
    for name, (season, unit, least, below) in SURVEYS.items():
        fish = true.surveyed(season) * ((least or 0) <= sim.LENGTHS_CM) * ((below or 99) > sim.LENGTHS_CM) / 1e6
        values = fish.sum(axis=1) @ (sim.WEIGHT_KG if unit == "kg/tow" else np.ones(len(sim.LENGTHS_CM)))
        luck = 1 if rng is None else rng.lognormal(0, np.sqrt(np.log1p(INDEX_CV**2)), len(values))
        series = (pd.Series(each, sim.YEARS) for each in (values * luck, INDEX_CV))
        described = dict(unit=Unit.written(unit), unit_text=unit, season=season, is_from_records=True)
        indices[name] = IndexSeries(
            name, *series, **described, min_length_cm=least, below_length_cm=below, length_class_cm=1
        )
        if not below:
            lengths.append(_at_length(fish, "number_per_tow", SURVEY_FISH, rng).assign(index_name=name))
        if name == "spring":
            ages.append(_at_age(fish, "number_per_tow", SURVEY_FISH, rng, aged_years).assign(index_name=name))
    spring = pd.DataFrame(dict(index_name="spring", year=sim.YEARS, number_per_tow=1.0, number_per_tow_se=INDEX_CV))
    marts = {"survey_length_composition": pd.concat(lengths), "index_at_age": pd.concat(ages), "survey_index": spring}
    return indices, marts


def stock(true=None, *, rng=None, aged_years=()):
    """Catches are exact, and so is the rest without `rng`.

    In `aged_years` the spring survey, landings, discards and prey have ages too.
    """
    true = true or truth()
    removed = {name: fish.sum(axis=1) for name, fish in true.removed.items()}
    parts = pd.concat(
        pd.DataFrame(dict(year=sim.YEARS, component=name, catch_mt=true.removed_mt(name), cv=0.1)) for name in FLEETS
    )
    indices, marts = _surveys(true, rng, aged_years)
    marts |= {
        "catch_by_component": parts,
        "catch_at_length": pd.concat(
            _at_length(removed[name], "number", FLEET_FISH, rng).assign(component=name) for name in FLEETS[:2]
        ),
        "catch_at_age": pd.concat(
            _at_age(removed[name], "number", FLEET_FISH, rng, aged_years).assign(component=name) for name in FLEETS[:2]
        ),
        "total_consumption": pd.DataFrame(dict(year=sim.YEARS, consumption_mt=true.removed_mt("consumption"), cv=0.2)),
        "prey_sizes": _at_length(removed["consumption"], "fish_counted", PREY_FISH, rng),
        "consumption_at_age": _at_age(removed["consumption"], "number", PREY_FISH, rng, aged_years),
    }
    catch = catch_series(parts.groupby("year", as_index=False)["catch_mt"].sum(), parts)
    return StockData(catch, indices, marts, length_classes_cm={"catch_at_length": {1.0}, "prey_sizes": {1.0}})
