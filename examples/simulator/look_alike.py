"""A simulated deep-water relative, which the survey tells apart from the hake and the fishery mostly does not."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from codend.examples.simulator import population as stock
from codend.examples.simulator.population import Floats

SPECIES = "904"
PATCHINESS = 0.3


@dataclass(frozen=True)
class LookAlike:
    """Its numbers relative to the hake's rise with depth, and with length."""

    equal_at_m: float = 270.0
    per_m: float = 0.022
    per_cm: float = 0.03

    def odds(self, depth_m: Floats, length_cm: Floats) -> Floats:
        return np.exp(self.per_m * (depth_m - self.equal_at_m) + self.per_cm * (length_cm - 33))


DEMO_LOOK_ALIKE = LookAlike()


def survey_records(
    hake: dict[str, pd.DataFrame], other: LookAlike, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    tows = hake["survey_tows"].set_index("tow_id")
    lengths = hake["survey_lengths"]
    by_tow = lengths["tow_id"]
    raising = hake["survey_catch"].set_index("tow_id")["number"] / lengths.groupby("tow_id")["number"].sum()
    patch = pd.Series(rng.lognormal(-(PATCHINESS**2) / 2, PATCHINESS, len(tows)), tows.index)
    odds = other.odds(by_tow.map(tows["depth_m"]).to_numpy(), lengths["length_cm"].to_numpy())
    lengths = lengths.assign(
        species=SPECIES, number=rng.poisson(lengths["number"] * by_tow.map(raising * patch) * odds)
    )
    lengths = lengths[lengths["number"] > 0]
    weights = lengths.assign(weight_kg=lengths["number"] * np.exp(stock.LOG_A) * lengths["length_cm"] ** stock.B)
    catch = weights.groupby(["survey", "tow_id", "species"])[["weight_kg", "number"]].sum()
    return {"survey_lengths": lengths, "survey_catch": catch.round(2).reset_index()}
