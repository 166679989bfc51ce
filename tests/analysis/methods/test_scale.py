import numpy as np
import pandas as pd
import pytest

import codend
from codend.analysis.methods.scale.method import METHOD
from codend.analysis.methods.scale.settings import ScaleSettings
from codend.analysis.population.lengths import bin_shares
from codend.examples.simulator import population as truth
from tests.analysis import simulated_models as sim


@pytest.mark.parametrize("predation", [False, True])
def test_scale_recovers_the_simulated_truth(predation, tmp_path):
    stock = sim.population(predation=predation)
    sim.length_table(stock).to_csv(tmp_path / "a.csv", index=False)
    settings = sim.BIOLOGY | dict(
        growth=dict(asymptotic_length_cm=48, k=0.35, t0=-0.1),
        length_weight=dict(log_a=truth.LOG_A, b=truth.B),
        consumption=predation,
        indices={"fall": {"time": 0.8, "sample_size": 200}},
        peels=2,
        status={"f_threshold": {"method": "scale"}},
    )
    found = codend.fit("scale", tmp_path / "a.csv", settings)
    assert found["converged"]
    for key, true in (("ssb", sim.ssb_mt(stock)), ("f", truth.FULL_F), ("recruits", stock.numbers[:, 0] / 1000)):
        assert sim.typical_error(found[key], true) < 0.15, key
    assert found["status"]["overfishing"] is False


def test_a_fleet_with_a_quarter_of_the_catch_has_a_quarter_of_the_f():
    table = sim.length_table(sim.population(predation=False))
    catch = table[table["series"] == "landings"]
    parts = [catch.assign(series=name, value=catch["value"] * share) for name, share in (("a", 0.25), ("b", 0.75))]
    table = pd.concat([table[table["series"] != "landings"], *parts], ignore_index=True)
    settings = sim.BIOLOGY | dict(
        growth=dict(asymptotic_length_cm=48, k=0.35, t0=-0.1),
        length_weight=dict(log_a=truth.LOG_A, b=truth.B),
        fleets={name: {"components": [name]} for name in "ab"},
        indices={"fall": {"time": 0.8}},
        peels=0,
    )
    result = METHOD.fit_table(table, ScaleSettings(**settings))
    by_fleet = result.frames()["fleet_f"].pivot(index="year", columns="name", values="f")
    assert by_fleet.sum(axis=1).tolist() == pytest.approx(result.summary["f"])
    assert (by_fleet["a"] / result.summary["f"]).tolist() == pytest.approx([0.25] * len(by_fleet), rel=0.01)


@pytest.mark.parametrize(
    ("classes", "first_row"),
    [
        ([1, 2, 4], [1, 0, 0, 0]),  # whole cm
        ([0, 5, 10], [0.4, 0.4, 0.2, 0]),  # 0-4 cm
        ([2.5, 7.5, 12.5], [0.3, 0.4, 0.3, 0]),  # by their middles
        ([2.2, 4.9, 11], [0, 1, 0, 0]),  # as measured
    ],
)
def test_scale_spreads_a_length_class_over_the_bins_that_it_covers(classes, first_row):
    shares, _ = bin_shares(np.array(classes, float), np.array([-0.5, 1.5, 3.5, 5.5, 7.5]))
    assert shares[0] == pytest.approx(first_row)
    assert shares.sum(axis=1) == pytest.approx(1)
