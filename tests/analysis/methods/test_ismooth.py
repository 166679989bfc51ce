import numpy as np
import pandas as pd
import pytest

import codend
from codend.analysis.errors import DataError
from codend.analysis.methods.ismooth import results as ismooth
from codend.analysis.methods.ismooth.settings import IsmoothSettings
from tests.support import shared_table


def test_ismooth_gives_all_290_published_multipliers():
    surveys = (
        shared_table("reference/ismooth/surveys_29_stocks.csv").set_index(["StockID", "Year"]).mean(axis="columns")
    )
    expected = shared_table("reference/ismooth/multipliers_expected.csv")
    found = [
        ismooth.fit(surveys[stock], IsmoothSettings(last_year=year)).summary["multiplier"]
        for stock, year in zip(expected["StockID"], expected["TermYear"], strict=True)
    ]
    assert len(found) == 290
    np.testing.assert_allclose(found, expected["full.data.mult"], atol=1e-6, rtol=0)


def test_ismooth_follows_a_quadratic_exactly_across_a_gap(tmp_path):
    rows = "".join(f"{2000 + t},{'' if t == 19 else 5 + t * t}\n" for t in range(21))
    (tmp_path / "a.csv").write_text(f"year,index\n{rows}")
    found = codend.fit("ismooth", tmp_path / "a.csv")
    assert found["multiplier"] == pytest.approx((405 / 329) ** 0.5)
    assert "2019" in found["warnings"][0]
    with pytest.raises(DataError, match="at least 4"):
        ismooth.fit(pd.Series({2000: 1.0, 2001: 2.0}), IsmoothSettings())
