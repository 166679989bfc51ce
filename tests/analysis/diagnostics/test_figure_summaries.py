import numpy as np
import pandas as pd
import pytest
from statsmodels.nonparametric.smoothers_lowess import lowess as their_lowess

from codend.analysis.diagnostics.figure_summaries import lowess


@pytest.mark.parametrize("share_lost", [0, 0.3])
def test_lowess_agrees_with_statsmodels_on_series_of_any_length_with_gaps_and_zeros(share_lost):
    rng = np.random.default_rng(3)
    for count in range(2, 70):
        years, values = pd.Series(1960 + np.arange(count)), pd.Series(rng.lognormal(0, 1, count))
        is_lost = (rng.random(count) < share_lost) & (np.arange(count) >= 2)
        values[is_lost] = rng.choice([0, np.nan], is_lost.sum())
        span = min(1, max(0.3, 5 / (~is_lost).sum()))
        theirs = their_lowess(np.log(values.mask(is_lost)), years, frac=span, it=0, return_sorted=False)
        np.testing.assert_allclose(lowess(years, values), np.exp(theirs), rtol=1e-9)


def test_a_series_with_no_positive_value_has_no_trend():
    assert np.isnan(lowess(pd.Series([2000, 2001]), pd.Series([0, np.nan]))).all()
