"""One cohort, followed through its ages at any F."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

import numpy as np
import pandas as pd

from ...arrays import Floats, by_age, list_years
from ...errors import DataError, refuse_idle
from ...population.equilibrium import Schedule, reference_fs
from ...schema.common import Number
from .schema import Outcomes, Value
from .settings import OPTIONAL, REQUIRED, PerRecruitSettings


def converted(outcomes: Outcomes[Floats], convert: Callable[[Floats], Value]) -> Outcomes[Value]:
    return cast(Outcomes[Value], {key: convert(cast(Floats, values)) for key, values in outcomes.items()})


class Cohort:
    def __init__(self, table: pd.DataFrame | None, settings: PerRecruitSettings) -> None:
        if table is None and settings.ages is None:
            raise DataError("give ages, such as 0-6.")
        self.ages = np.array(settings.ages.years) if settings.ages else np.sort(table["age"].to_numpy(int))  # type: ignore[index]
        if not 1 <= len(self.ages) <= 200 or (np.diff(self.ages) != 1).any():
            raise DataError("there must be from 1 to 200 ages, with no gap.")
        rows = (pd.DataFrame(columns=["age"]) if table is None else table).set_index("age")
        rows = rows.reindex(index=self.ages, columns=[*REQUIRED, *OPTIONAL]).astype(float)
        for name in rows.columns:
            if given := getattr(settings, name):
                rows[name] = by_age(given, self.ages, name)
        usual: dict[str, Any] = {"discard_share": 0.0, "discard_weight_kg": rows["catch_weight_kg"]}
        self.rows = rows = rows.assign(**{name: value for name, value in usual.items() if rows[name].isna().all()})
        for name in rows.columns[rows.isna().any()]:
            raise DataError(f"{name} is missing for age {list_years(self.ages[rows[name].isna()])}.")
        selectivity, mortality, maturity, weight, stock_weight, share, _ = rows.to_numpy().T
        if max(maturity.max(), share.max()) > 1 or not (selectivity.any() and (maturity * stock_weight).any()):
            raise DataError("maturity and discard_share must be at most 1, and some age must be selected and mature.")
        if not share.any():
            refuse_idle(settings, ["discard_weight_kg"], "without discard_share")
        if settings.plus_group and not mortality[-1]:
            raise DataError("a plus group needs a natural mortality above 0.")
        self.is_adult = self.ages >= (settings.first_adult_age or 0)
        self.schedule = Schedule(
            mortality,
            selectivity * (1 - share),
            selectivity * share,
            maturity * stock_weight,
            weight,
            settings.spawning_time,
            settings.plus_group,
        )

    def outcomes(self, f: Floats) -> Outcomes[Floats]:
        schedule, adult = self.schedule, self.is_adult
        spawners, deaths = schedule.at_age(f)
        landed, discarded = deaths * schedule.landed, deaths * schedule.discarded
        weight = landed * schedule.landed_weight
        return {
            "f": f,
            "yield_kg": weight.sum(axis=1),
            "juvenile_yield_kg": weight @ ~adult,
            "adult_yield_kg": weight @ adult,
            "discards_kg": discarded @ self.rows["discard_weight_kg"].to_numpy(),
            "catch_number": (landed + discarded).sum(axis=1),
            "juvenile_number": (landed + discarded) @ ~adult,
            "adult_number": (landed + discarded) @ adult,
            "ssb_kg": spawners.sum(axis=1),
            "spawning_potential": spawners.sum(axis=1) / schedule.per_recruit(np.zeros(()))[0],
        }

    def reference_points(self, percents: list[int]) -> dict[str, Outcomes[Number]]:
        fs = reference_fs(self.schedule.per_recruit, percents)
        return {name: converted(self.outcomes(f), lambda values: float(values[0])) for name, f in fs.items()}
