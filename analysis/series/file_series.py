"""Turns the catch in a method's own file into series, and series into such a catch."""

import pandas as pd

from ..arrays import stacked
from ..file_data import CONSUMPTION, DISCARDS, FileData, is_named_as_discards
from ..result import frame
from ..schema.file_data import FileCatch, FileCompositions
from .stock_data import StockData, catch_series


def as_stock(data: FileData) -> StockData:
    """A file's catch in the form of the marts, with the kinds as components. A year with an unknown part is unknown."""
    rows = frame(data.catch).reindex(columns=list(FileCatch.__annotations__))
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
