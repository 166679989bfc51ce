"""Inputs for the population models, straight from the simulated truth."""

import numpy as np
import pandas as pd

from codend.analysis.series.annual_series import AnnualSeries, IndexSeries, no_values
from codend.analysis.series.stock_data import StockData
from codend.examples.simulator import population as truth

AGES = truth.AGES
BIOLOGY = dict(ages="1-10", natural_mortality=0.4, maturity=truth.MATURITY.tolist())
ASAP = BIOLOGY | dict(
    stock_weights=truth.weight_at_age_kg(0).tolist(),
    report_ages="6-8",
    fleets={"landings": {"cv": 0.05, "sample_size": 200}},
    indices={"fall": {"time": 0.8, "cv": 0.1, "fixed_selectivity": 1, "sample_size": 200}},
)


def population(seed=3, *, predation=True):
    full = truth.simulate_population(np.random.default_rng(seed))
    if predation:
        return full
    numbers = full.numbers.copy()
    for year in range(1, len(numbers)):
        survivors = numbers[year - 1] * np.exp(-full.fishing_mortality[year - 1] - truth.NATURAL_MORTALITY)
        numbers[year, 1:] = [*survivors[:-2], survivors[-2:].sum()]
    return truth.Population(full.years, numbers, full.fishing_mortality, 0 * full.predation_mortality)


def ssb_mt(stock):
    return stock.numbers @ (truth.MATURITY * truth.weight_at_age_kg(0)) / 1000


def _long(values, column, classes=AGES, key="age"):
    index = pd.MultiIndex.from_product([truth.YEARS, classes], names=["year", key])
    return pd.DataFrame({column: np.ravel(values)}, index).reset_index()


def _sampled(numbers, rng, fish=200):
    totals = numbers.sum(axis=1, keepdims=True)
    return rng.multinomial(fish, numbers / totals) / fish * totals


def stock_data(stock, seed=1):
    """Catch and consumption with a CV of 0.05, a fall index with 0.1, and 200 fish aged from each."""
    rng, marts, totals = np.random.default_rng(seed), {}, {}
    for name, deaths in (("catch", "caught_at_length"), ("consumption", "eaten_at_length")):
        at_length = getattr(stock, deaths).sum(axis=1) + 1e-30
        numbers, kg = at_length.sum(axis=2), at_length @ truth.WEIGHT_AT_LENGTH_KG
        rows = _long(_sampled(numbers, rng), "number").assign(weight_kg=np.ravel(kg / numbers), component="landings")
        marts[f"{name}_at_age"] = rows.assign(is_plus_group=rows["age"] == 10)
        totals[name] = pd.Series(kg.sum(axis=1) / 1000 * rng.lognormal(0, 0.05, len(kg)), truth.YEARS)
    seen = _sampled(stock.numbers_at(0.8), rng) * rng.lognormal(0, 0.1, (len(truth.YEARS), 1)) / 1e6
    annual = dict(year=truth.YEARS, cv=0.05, component="landings")
    marts |= {
        "index_at_age": _long(seen, "number_per_tow").assign(index_name="fall", weight_kg=np.nan, is_plus_group=False),
        "catch_by_component": pd.DataFrame(annual | {"catch_mt": totals["catch"].to_numpy()}),
        "total_consumption": pd.DataFrame(annual | {"consumption_mt": totals["consumption"].to_numpy()}),
    }
    return StockData(AnnualSeries("the catch", totals["catch"]), {"fall": IndexSeries("fall", no_values())}, marts)


def length_table(stock, seed=1):
    rng, tables = np.random.default_rng(seed), []
    survey = stock.numbers_at(0.8) @ truth.length_given_age(0.8) / 1e6
    eaten, caught = (each.sum(axis=(1, 2)) for each in (stock.eaten_at_length, stock.caught_at_length))
    for name, numbers, cv in (("landings", caught, 0.05), ("consumption", eaten, 0.05), ("fall", survey, 0.1)):
        if numbers.any():
            total = numbers.sum(axis=1) if name == "fall" else numbers @ truth.WEIGHT_AT_LENGTH_KG / 1000
            annual = pd.DataFrame({"year": truth.YEARS, "value": total * rng.lognormal(0, cv, len(total)), "cv": cv})
            lengths = _long(_sampled(numbers, rng, 400), "value", truth.LENGTHS_CM, "length_cm")
            tables += [annual.assign(series=name), lengths.assign(series=name)]
    return pd.concat(tables)


def typical_error(estimates, true):
    return float(np.median(np.abs(np.asarray(estimates) / true - 1)))


def annual_stock(catch, indices, cvs=None, **others):
    """A stock of annual series, each a mapping or a series by year."""

    def annual(values):
        return pd.Series(values, dtype=float) if len(values) else no_values()

    series = {
        name: IndexSeries(name, annual(values), annual((cvs or {}).get(name, {}))) for name, values in indices.items()
    }
    return StockData(AnnualSeries("the catch", annual(catch)), series, **others)
