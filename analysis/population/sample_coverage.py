"""Which of a fleet's catch components have ages or lengths, year by year."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from ..arrays import Ints


@dataclass(frozen=True)
class Coverage:
    """Both tables are years by components."""

    catch: pd.DataFrame  # 0 where a component has no row, and NaN where it is unknown
    is_sampled: pd.DataFrame

    @classmethod
    def of(cls, parts: pd.DataFrame, samples: pd.DataFrame, components: Sequence[str], years: Ints) -> Coverage:
        """`parts` are rows of catch_by_component, and `samples` rows of numbers at age or length."""

        def wide(values: pd.Series[float]) -> pd.DataFrame:
            table = values.astype(float).unstack(fill_value=0)
            return table.reindex(index=years, columns=list(components), fill_value=0).astype(float)

        is_sized = samples["age" if "age" in samples else "length_cm"].notna()
        fish = samples[is_sized].groupby(["year", "component"])["number"].sum()
        return cls(wide(parts.set_index(["year", "component"])["catch_mt"]), wide(fish) > 0)

    @property
    def never_sampled(self) -> list[str]:
        return [name for name in self.catch.columns if not self.is_sampled[name].any()]

    @property
    def _unsampled(self) -> pd.DataFrame:
        return self.catch.mask(self.is_sampled, 0)

    def _share(self, catch: pd.DataFrame) -> pd.Series[float]:
        """An unknown catch could be any share."""
        total = self.catch.sum(axis="columns")
        share = (catch.sum(axis="columns") / total.where(total > 0)).fillna(0)
        return share.mask(catch.isna().any(axis="columns"), 1)

    @property
    def unsampled_share(self) -> pd.Series[float]:
        return self._share(self._unsampled)

    @property
    def skipped_share(self) -> pd.Series[float]:
        """The share of each year's catch in components that are sampled in other years, but not in it."""
        return self._share(self._unsampled.drop(columns=self.never_sampled))

    def unsampled_in(self, years: Iterable[int]) -> list[str]:
        rows = self._unsampled[self._unsampled.index.isin(list(years))]
        return [name for name in rows.columns if (rows[name] != 0).any()]
