"""The VPA's mortality, maturity and stock weights by year and age, from its settings or from Lowestoft files."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints, by_age, list_years
from ...errors import DataError
from ...population.stock_inputs import Inputs
from .model import Biology
from .settings import VpaSettings

SPAWNING_COLUMNS = ("f_before_spawning", "m_before_spawning")


def refuse_unknown(rows: pd.DataFrame, column: str, remedy: str = "") -> None:
    """Names the file and line of the first value that is missing."""
    if len(unknown := rows[rows[column].isna()]):
        first = unknown.iloc[0]
        raise DataError(
            f"{column} is unknown in {list_years(set(unknown['year']))}, first at age {first['age']} "
            f"({first[f'{column}_place']}). Supply it, or set years or ages to leave it out{remedy}."
        )


@dataclass
class BiologySource:
    """A setting takes the place of a file."""

    rows: pd.DataFrame  # with any columns of an AgeTable
    years: Ints
    ages: Ints
    settings: VpaSettings
    warnings: list[str]

    def _by_year_and_age(self, values: pd.Series[float]) -> Floats:
        table = values.set_axis(pd.MultiIndex.from_frame(self.rows[["year", "age"]])).unstack()
        return table.reindex(index=self.years, columns=self.ages).to_numpy(float, copy=True)

    def _from_file(self, column: str, remedy: str = "") -> Floats | None:
        if column not in self.rows:
            return None
        refuse_unknown(self.rows[self.rows["year"].isin(self.years) & self.rows["age"].isin(self.ages)], column, remedy)
        return self._by_year_and_age(self.rows[column])

    def _either(self, column: str, setting: str, given: list[float] | None) -> Floats | None:
        if not given:
            return self._from_file(column, f", or set {setting}")
        if column in self.rows:
            self.warnings.append(f"The setting {setting} takes the place of the files' {column}.")
        return np.tile(by_age(given, self.ages, setting), (len(self.years), 1))

    def _before_spawning(self, column: str) -> Floats:
        is_set = "spawning_time" in self.settings.model_fields_set
        shares = self._either(column, "spawning_time", [self.settings.spawning_time] if is_set else None)
        if shares is None and "catch_place" in self.rows:
            self.warnings.append(f"The files give no {column}, so it is 0. Set spawning_time to change that.")
        return np.zeros((len(self.years), len(self.ages))) if shares is None else shares

    def stock_weights(self) -> Floats | None:
        """A plus group that pools the files' ages has their mean, weighted by the catch."""
        if (weights := self._from_file("stock_weight_kg")) is None:
            return None
        rows = self.rows[self.rows["year"].isin(self.years)]
        pooled = rows[(rows["age"] >= self.ages[-1]) & (rows["catch"] > 0)]
        if self.settings.plus_group and (pooled["age"] > self.ages[-1]).any():
            refuse_unknown(pooled, "stock_weight_kg")
            sums = pooled.assign(kg=pooled["catch"] * pooled["stock_weight_kg"]).groupby("year")[["kg", "catch"]].sum()
            means = (sums["kg"] / sums["catch"]).reindex(self.years).to_numpy()
            weights[:, -1] = np.where(np.isnan(means), weights[:, -1], means)
        if (weightless := (weights == 0) & (self._by_year_and_age(self.rows["catch"]) > 0)).any():
            self.warnings.append(
                f"The stock weight is 0 at age {list_years(self.ages[weightless.any(axis=0)])} in "
                f"{list_years(self.years[weightless.any(axis=1)])}, so those fish add nothing to biomass."
            )
        return weights

    def biology(self, weights: Floats, inputs: Inputs) -> Biology:
        mortality: Floats | None
        if isinstance(given := self.settings.natural_mortality, str):
            mortality = inputs.natural_mortality(given, self.ages)
        else:
            mortality = self._either("natural_mortality", "natural_mortality", given)
        if mortality is None:
            raise DataError("natural_mortality is required. Give it in the settings.")
        maturity = self._either("maturity", "maturity", self.settings.maturity)
        if maturity is None or np.isnan(weights).any():
            if idle := [column for column in ("maturity", *SPAWNING_COLUMNS) if column in self.rows]:
                self.warnings.append(f"SSB needs both maturity and weights, so {', '.join(idle)} are not used.")
            return Biology(mortality, weights, *np.full((3, *mortality.shape), np.nan))
        return Biology(mortality, weights, maturity, *map(self._before_spawning, SPAWNING_COLUMNS))
