"""The two production models that have JAGS posteriors."""

import pandas as pd

from tests.support import shared_table

SILVER_HAKE = {
    "r": dict(distribution="normal", mean=0.84, sd=0.13),
    "k": dict(log_mean=4.845, log_sd=0.545),
    "q": dict(lower=0.05, upper=1.1),
}
ALBACORE = {
    "r": dict(log_mean=-1.38, log_sd=3.845**-0.5, lower=0.01, upper=1.2),
    "k": dict(log_mean=5.042905, log_sd=3.7603664**-0.5, lower=10, upper=1000),
    "q": dict(distribution="gamma", of="inverse", shape=0.001, rate=0.001, lower=0.5, upper=100),
    "process_sd": dict(distribution="gamma", of="precision", shape=3.785518, rate=0.010223),
    "observation_sd": dict(distribution="gamma", of="precision", shape=1.708603, rate=0.008613854),
}


def silver_hake():
    rows = shared_table("reference/hake_series/silver_hake_4VWX_ram.csv").query("1993 <= year <= 2012")
    return pd.DataFrame(
        {"year": rows["year"], "catch": rows["catch_t"] / 1000, "index": rows["survey_biomass_t"] / 1000}
    )


def albacore():
    return shared_table("reference/production/albacore.csv").set_axis(["year", "catch", "index"], axis="columns")
