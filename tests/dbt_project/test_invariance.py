"""Row order, splitting a file and units change no estimate.

Each seeded variant is its own survey and stock in one workspace, so that one dbt run serves them all.
"""

import numpy as np
import pandas as pd
import pytest

import codend
from codend.examples.simulator import population, survey
from tests.support import build_warehouse, write

SEEDS = range(1, 7)
UNITS = {
    "weight_kg": {"weight_kg": 1, "weight_lb": 0.45359237, "weight_g": 0.001, "weight_mt": 1000},
    "area_nmi2": {"area_nmi2": 1, "area_km2": 1 / 1.852**2},
    "length_cm": {"length_cm": 1, "length_mm": 0.1, "length_m": 100, "length_in": 2.54},
}
STOCK = """
name: Variant
species: 901
indices:
  fall: {{survey: s{}, season: fall, swept_area_nmi2: 0.0112, winsorize: 0.2, ages: {{plus_age: 5}}}}
  small: {{survey: s{}, season: spring, below_length_cm: 25, estimator: delta}}
"""


def variant(tables, seed):
    rng, files = np.random.default_rng(seed), {f"stocks/v{seed}.yml": STOCK.format(seed, seed)}
    for name, rows in tables.items():
        rows = rows.assign(survey=f"s{seed}").sample(frac=1, random_state=seed) if seed else rows.assign(survey="s0")
        for part, positions in enumerate(
            np.array_split(np.arange(len(rows)), min(rng.integers(1, 4), len(rows)) if seed else 1)
        ):
            piece = rows.iloc[positions]
            for column in UNITS.keys() & set(rows.columns) if seed else ():
                unit, size = list(UNITS[column].items())[(seed + part) % len(UNITS[column])]
                piece = piece.assign(**{column: piece[column] / size}).rename(columns={column: unit})
            files[f"data/{seed}/{name}_{part}.csv"] = piece
    return files


@pytest.fixture(scope="module")
def variants(built_once):
    def build(folder):
        tables = survey.records(population.steady_population(range(2010, 2014), 0.4), np.random.default_rng(0))
        for seed in (0, *SEEDS):
            write(folder, variant(tables, seed))
        build_warehouse(folder)

    return built_once("variants", build)


@pytest.mark.parametrize("mart", ["survey_index", "survey_length_composition", "index_at_age"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_variant_gives_the_same_estimates(variants, mart, seed):
    base, other = (
        codend.query(variants, f"select * exclude (stock) from marts.{mart} where stock = 'v{n}' order by all")
        for n in (0, seed)
    )
    assert len(base) >= 8
    pd.testing.assert_frame_equal(other, base, rtol=1e-9)
