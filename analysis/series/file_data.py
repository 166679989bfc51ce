"""What a method's own file holds, in one shape for every program's format."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import pandas as pd

from ..arrays import Columns, stacked
from ..result import frame
from ..schema.file_data import FileCatch, FileCompositions, FileIndex
from .stock_data import StockData, catch_series

CONSUMPTION, DISCARDS = "consumption", "discards"


def is_named_as_discards(fleet: str) -> bool:
    """As COMMDISC and 'Rec discards' are, and 'Landings and discards' is not."""
    name = fleet.lower()
    is_mixed = re.search(r"land|kept|retain|incl|with|\bno\b", name)
    return bool(re.search(r"discard|disc(?![a-z])", name)) and not is_mixed


@dataclass(frozen=True)
class FileData:
    """The tables are those of `schema/file_data.py`. A table that the format lacks stays empty."""

    catch_unit: str | None = None
    is_unit_assumed: bool = False
    catch: Columns = field(default_factory=dict)
    indices: list[FileIndex] = field(default_factory=list)
    index_values: Columns = field(default_factory=dict)
    compositions: Columns = field(default_factory=dict)
    biology: Columns = field(default_factory=dict)
    discard_fleets: list[str] = field(default_factory=list)  # that only their names show to be discards
    notes: list[str] = field(default_factory=list)

    @property
    def tables(self) -> dict[str, Columns]:
        return {
            "catch": self.catch,
            "indices": self.index_values,
            "compositions": self.compositions,
            "biology": self.biology,
        }

    @property
    def discard_notes(self) -> list[str]:
        if not self.discard_fleets:
            return []
        return [f"The catch of {' and '.join(self.discard_fleets)} is taken as dead discards, going by the name."]

    def as_stock(self) -> StockData:
        """Its catch in the form of the marts, with the kinds as components. A year with an unknown part is unknown."""
        rows = frame(self.catch).reindex(columns=list(FileCatch.__annotations__))
        rows = rows[rows["kind"] != CONSUMPTION]
        parts = pd.DataFrame({"year": rows["year"], "component": rows["kind"], "catch_mt": rows["catch"]})
        totals = parts.groupby("year", as_index=False)[["catch_mt"]].sum(skipna=False)
        return StockData(catch_series(totals, parts), marts={"catch_by_component": parts})


def of_series(stock: StockData, catch_unit: str | None) -> FileData:
    """The catch of a table of years, by component if it has them."""
    known = stock.catch.values.dropna()
    if known.empty:
        return FileData(catch_unit)
    totals = stock.catch.values.loc[known.index[0] : known.index[-1]]
    whole = pd.DataFrame({"year": totals.index, "component": "catch", "catch_mt": totals.to_numpy()})
    parts = stock.marts.get("catch_by_component", whole)
    catch = FileCatch(
        year=parts["year"].to_numpy(int),
        component=parts["component"].to_numpy(str),
        kind=[DISCARDS if is_named_as_discards(name) else "catch" for name in parts["component"]],
        catch=parts["catch_mt"].to_numpy(float),
        cv=parts.reindex(columns=["cv"])["cv"].to_numpy(float),
    )
    return FileData(catch_unit, catch=catch)


def of_catch_at_age(rows: pd.DataFrame) -> FileData:
    """From `year`, `age`, `catch` in thousands and `weight_kg`. A year is unknown if a weight that it needs is."""
    by_year = rows["catch"].groupby(rows["year"])
    weights = (rows["catch"] * rows["weight_kg"]).mask(rows["catch"] == 0, 0).groupby(rows["year"]).sum(skipna=False)
    catch = FileCatch(
        year=weights.index.to_numpy(), component="catch", kind="catch", catch=weights.to_numpy(), cv=float("nan")
    )
    aged = rows.assign(share=rows["catch"] / by_year.transform("sum", skipna=False)).dropna(subset="share")
    shares = FileCompositions(kind="catch", name="catch", year=aged["year"], age=aged["age"], share=aged["share"])
    note = "It is the numbers at each age times their weight, and includes any discards that the files give."
    return FileData("mt", is_unit_assumed=True, catch=stacked([catch]), compositions=stacked([shares]), notes=[note])
