"""A simulated stock whose females outgrow and outlive its males. It shares no code with the model."""

import numpy as np
import pandas as pd
from scipy import stats

YEARS = np.arange(2000, 2020)
LENGTHS = np.arange(1, 71)
SPAWNING_TIME, FEMALE_SHARE = 0.4, 0.45
SEXES = {
    "female": dict(
        natural_mortality=0.2,
        length_at_age=dict(mean_cm=[15, 26, 34, 41, 46, 50], sd_cm=[2, 2.5, 3, 3.5, 4, 4]),
        length_weight=dict(log_a=-12.2, b=3.1),
        maturity=[0, 0.2, 0.7, 1, 1, 1],
    ),
    "male": dict(
        natural_mortality=0.45,
        length_at_age=dict(mean_cm=[14, 22, 27, 30, 32, 33], sd_cm=[2, 2, 2.5, 2.5, 3, 3]),
        length_weight=dict(log_a=-12.0, b=3.0),
        maturity=[0, 0.8, 1, 1, 1, 1],
    ),
}
SHARES = {"female": FEMALE_SHARE, "male": 1 - FEMALE_SHARE}
FULL_F = np.interp(YEARS, [2000, 2003, 2010, 2019], [0.2, 0.2, 0.7, 0.35])
RECRUITS = 10_000 * np.exp(np.random.default_rng(3).normal(0, 0.35, len(YEARS)))  # thousands
SETTINGS = dict(
    ages="1-6",
    sexes=SEXES | {"female_share": FEMALE_SHARE},
    spawning_time=SPAWNING_TIME,
    fleets={"landings": {"sample_size": 300}},
    indices={"fall": {"time": 0.8, "sample_size": 300, "measure": "numbers", "least_cv": 0.05}},
)


def logistic(l50=31, width=2.5):
    return 1 / (1 + np.exp((l50 - LENGTHS) / width))


def _spread(sex):
    size = SEXES[sex]["length_at_age"]
    density = stats.norm.pdf(LENGTHS, np.c_[size["mean_cm"]], np.c_[size["sd_cm"]])
    return density / density.sum(axis=1, keepdims=True)


SPREAD = {sex: _spread(sex) for sex in SEXES}


def one_year(numbers, f_at_length, recruits):
    """What a year yields, and the numbers at age by sex that start the next."""
    found, later = dict(caught=0, surveyed=0, catch_mt=0), {}
    for sex, biology in SEXES.items():
        fish, z = np.c_[numbers[sex]] * SPREAD[sex], biology["natural_mortality"] + f_at_length
        kg = np.exp(biology["length_weight"]["log_a"]) * LENGTHS ** biology["length_weight"]["b"]
        caught = (fish * f_at_length / z * (1 - np.exp(-z))).sum(axis=0)
        found["caught"] += caught
        found["catch_mt"] += caught @ kg
        found["surveyed"] += (fish * np.exp(-0.8 * z)).sum(axis=0)
        # Survivors are spread anew over the lengths of their age, as the paper has it.
        spawners = (fish * np.exp(-SPAWNING_TIME * z)).sum(axis=1)
        found[f"{sex} ssb"] = (spawners * biology["maturity"]) @ (SPREAD[sex] @ kg)
        found[f"{sex} f"] = (SPREAD[sex] @ f_at_length).max()
        left = (fish * np.exp(-z)).sum(axis=1)
        later[sex] = np.array([recruits * SHARES[sex], *left[:-2], left[-2] + left[-1]])
    return found | {"ssb": found["female ssb"] + found["male ssb"]}, later


def settled(f_at_length, recruits):
    numbers = {sex: np.zeros(6) for sex in SEXES}
    for _ in range(90):
        found, numbers = one_year(numbers, f_at_length, recruits)
    return found, numbers


def history():
    """Each year's outcomes, and the numbers that follow the last."""
    numbers, years = settled(FULL_F[0] * logistic(), 10_000)[1], []
    for f, recruits in zip(FULL_F, RECRUITS, strict=True):
        for sex in SEXES:
            numbers[sex][0] = recruits * SHARES[sex]
        found, numbers = one_year(numbers, f * logistic(), np.median(RECRUITS))
        years.append(found)
    return pd.DataFrame(years, index=YEARS), numbers


def table(truth, seed=1):
    """With the sexes combined. It is sampled with error, unless there is no seed."""
    rng, rows = np.random.default_rng(seed), []
    for year, found in truth.iterrows():
        totals = {"landings": found["catch_mt"], "fall": found["surveyed"].sum() / 1000}
        for series, fish in (("landings", found["caught"]), ("fall", found["surveyed"])):
            rows.append((series, year, np.nan, totals[series] * (rng.lognormal(0, 0.05) if seed else 1), 0.05))
            counts = rng.multinomial(300, fish / fish.sum()) if seed else fish
            rows += [(series, year, cm, count, np.nan) for cm, count in zip(LENGTHS, counts, strict=True) if count]
    return pd.DataFrame(rows, columns=["series", "year", "length_cm", "value", "cv"])
