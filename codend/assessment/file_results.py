"""Puts the data of a method's own file into the results, and compares its catch with the marts'."""

from codend.analysis.arrays import list_years
from codend.analysis.file_data import FileData
from codend.analysis.result import Result
from codend.analysis.schema.file_data import FileDescription
from codend.analysis.series.file_series import as_stock
from codend.analysis.series.stock_data import StockData

SAME_CATCH = 0.01  # the relative difference that rounding may cause


def _differences(data: FileData, name: str, stock: StockData) -> list[str]:
    own, of_marts = as_stock(data).catch.values.dropna().align(stock.catch.values.dropna(), join="inner")
    years = own.index[(own - of_marts).abs() > SAME_CATCH * of_marts]
    if years.empty:
        return []
    return [
        f"The catch in {name} differs from the stock's by over {SAME_CATCH:.0%} in {list_years(years)}. "
        "The model is fitted to the file's."
    ]


def _disclosures(data: FileData, name: str, stock: StockData) -> list[str]:
    years = stock.catch.withheld & set(as_stock(data).catch.values.dropna().index)
    if not years:
        return []
    return [f"The stock's catch is withheld in {list_years(years)}, but that in {name} is not screened, and is shown."]


def file_result(data: FileData, method: str, name: str, stock: StockData) -> Result[FileDescription]:
    """`stock` has the marts' series."""
    description = FileDescription(
        method=method,
        name=name,
        catch_unit=data.catch_unit,
        is_unit_assumed=data.is_unit_assumed,
        gives_catch=stock.catch.values.empty and bool(data.catch),
        indices=data.indices,
        notes=data.discard_notes + data.notes,
        has_workspace=True,
        has_default_rules=False,
        warnings=_differences(data, name, stock) + _disclosures(data, name, stock),
    )
    return Result(description, columns=data.tables)
