import numpy as np
import pytest

import codend
from codend.analysis.methods.per_recruit import results as per_recruit
from codend.analysis.methods.per_recruit.settings import PerRecruitSettings
from tests.support import shared_table

# Helser and Mayo (1994), as recomputed in the shared notes: F at 31% (north) or 42% (south) of unfished spawning.
SPAWNING_F = {
    ("north", "catch"): 0.36,
    ("south", "catch"): 0.34,
    ("north", "landings"): 0.42,
    ("south", "landings"): 0.39,
}


@pytest.mark.parametrize(("stock", "pattern"), SPAWNING_F)
def test_yield_per_recruit_matches_tables_a5_and_b5(stock, pattern):
    inputs, printed = (
        shared_table(f"published/silver_hake_1994/a5_b5_per_recruit_{name}.csv").query(
            "stock == @stock and pattern == @pattern", local_dict=dict(stock=stock, pattern=pattern)
        )
        for name in ("inputs", "curves")
    )
    time, percent = {"north": (0.666, 31), "south": (0.5, 42)}[stock]
    settings = dict(
        natural_mortality=0.4, spawning_time=time, first_adult_age=3, f_step=0.15, highest_f=3, spr_percents=percent
    )
    found = per_recruit.fit(inputs, PerRecruitSettings(**settings)).summary
    for column in printed.columns[2:]:
        np.testing.assert_allclose(found["curve"][column], printed[column], atol=1e-5, rtol=0, err_msg=column)
    assert found["reference_points"][f"f{percent}"]["f"] == pytest.approx(SPAWNING_F[stock, pattern], abs=0.005)
    if pattern == "catch":  # the printed 1.289 and 3.665 lie on a flat curve
        assert found["reference_points"]["fmax"]["f"] == pytest.approx({"north": 1.25, "south": 4.0}[stock], abs=0.01)


def test_per_recruit_with_one_age_has_closed_forms(tmp_path):
    (tmp_path / "a.csv").write_text(
        "age,selectivity,maturity,catch_weight_g,stock_weight_kg,discard_share\n1,1,1,2000,1,0.25\n"
    )
    found = codend.fit("per_recruit", tmp_path / "a.csv", {"natural_mortality": 0.2})
    points = found["reference_points"]
    assert points["f01"]["f"] == pytest.approx(0.2 * (10**0.5 - 1))  # the slope of F/(F+M) is M/(F+M)²
    assert points["f40"]["f"] == pytest.approx(-np.log(1 - (1 - np.exp(-0.2)) / 0.4) - 0.2)
    assert points["fmax"]["f"] is None
    at = found["curve"]["f"].index(0.2)
    assert [found["curve"][key][at] for key in ("yield_kg", "discards_kg")] == pytest.approx([0.75, 0.25])
