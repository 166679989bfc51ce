"""State of the stock: the findings and the last ten years."""

from typing import Any

import pandas as pd

from codend.analysis.methods.aim.schema import AimSummary

from ... import words
from ...exhibits.parts import Section, Table
from ...outline import Entry
from ...quantities import Basis, label_of, limit_unit, printed_series, quantities_of
from ...results import Index, Results
from ..catch.totals import catch_by_component, is_msy_of_landings, total_catch
from .findings import findings
from .latest_catch import latest_catch

TABLE_YEARS = 10


def _cells(values: "pd.Series[Any]", catch_decimals: int | None) -> list[str]:
    """A catch is exact, and a model's estimates come rounded to their errors."""
    if catch_decimals is not None:
        return words.aligned(values, most_decimals=catch_decimals)
    if any(isinstance(value, str) for value in values):
        return [value if isinstance(value, str) else words.MISSING for value in values]
    return words.aligned_estimates(values)


def _recent_years(results: Results, index: Index | None) -> Table | None:
    series: dict[str, pd.Series[Any]] = {}
    components, unit = catch_by_component(results), results.catch_unit
    total_label = f"Total catch ({unit})"
    if len(components.columns) > 1:
        series |= {f"{results.labels.title(name)} ({unit})": components[name] for name in components.columns}
    total_row = len(series)
    if not components.empty:
        series[total_label] = total_catch(results)
    catch_rows = len(series)
    name = results.status.get("method")
    if name and (fit := results.population_fit(name))["converged"]:
        series |= {label_of(fit, key): printed_series(fit, key) for key in quantities_of(fit)}
        indices = []
    else:
        indices = [index] if index else results.indices_in("stock_indices")
    annual_indices = results.in_stock_years(results.table("stock_indices"))
    for each in indices:
        values = annual_indices[annual_indices["index_name"] == each.name].set_index("year")["value"]
        series[f"{'Index' if index else words.capital(each.label)} ({each.unit})"] = values
    last_year = max((int(values.index.max()) for values in series.values()), default=None)
    if index:
        annual, settings = results.table("status_series").set_index("year"), results.status["settings"]
        last_year = int(annual.index.max())
        if settings["biomass_years"] > 1:
            series[f"Index, {settings['biomass_years']}-year mean"] = annual["index_mean"]
        if annual["relative_f"].notna().any():
            relative_f = "Relative F" + " of landings" * ("landings_only" in results.status)
            series[f"{relative_f} ({index.f_unit})"] = annual["relative_f"]
            if settings["f_years"] > 1:
                series[f"{relative_f}, {settings['f_years']}-year mean"] = annual["relative_f_mean"]
    if last_year is None:
        return None
    first_year = min(int(values.index.min()) for values in series.values())
    years = range(max(first_year, last_year - TABLE_YEARS + 1), last_year + 1)
    catch_decimals = 0 if catch_rows and series[total_label].reindex(years).max() >= 100 else 2
    rows = [
        [label, *_cells(values.reindex(years), catch_decimals if at < catch_rows else None)]
        for at, (label, values) in enumerate(series.items())
    ]
    caption = f"Catch and status, {words.span(years)}." + (f" The index is the {index.label}." if index else "")
    strong = [total_row] if total_row else []
    return Table("recent_years", caption, ["Year", *map(str, years)], rows, strong_rows=strong)


def build(results: Results) -> Section:
    status = results.status
    index = results.index_of(status)
    last_year = status["settings"]["last_year"] if index else None
    later = index and last_year and results.in_stock_years(results.index_series(index))["year"].max() > last_year
    values = {
        "status": status,
        "findings": findings(results),
        "index": index,
        "basis": Basis.of(results, status),
        "advice": results.summary.get("advice"),
        "catch": latest_catch(results, last_year),
        "aim": results.method("aim", AimSummary),
        "catch_unit": results.catch_unit,
        "limit_unit": limit_unit(results, status),
        "is_unit_unstated": bool(results.file and results.file["gives_catch"] and not results.file["catch_unit"]),
        "is_msy_of_landings": is_msy_of_landings(results),
        "has_default_rules": bool(results.file and results.file["has_default_rules"]),
        "has_later_data": bool(later),
    }
    return Section("status.html", values, [_recent_years(results, index)])


SECTION = Entry("summary", 10, build)
