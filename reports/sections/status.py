"""State of the stock: the findings, the last ten years, the reference points and the trends behind them."""

from typing import Any

import pandas as pd

from codend.reports import plotting, words
from codend.reports.exhibits import Figure, Section, Table
from codend.reports.results import Index, Results
from codend.reports.sections.catch import catch_by_component, catch_figure, latest_catch

TABLE_YEARS = 10


def _basis(rule: dict[str, Any], years: list[int], quantity: str) -> str:
    """How a reference point was set, in a few words."""
    if rule.get("value") is not None:
        return "Given in the stock file"
    if rule.get("fraction_of_target") is not None:
        return f"{100 * rule['fraction_of_target']:g}% of the biomass target"
    period = f", {words.span(years)}" if years else ", which the data do not give"
    if rule.get("method"):
        return f"Replacement F from {rule['method'].upper()}{period}"
    if rule.get("percentile") is not None:
        return f"{words.ordinal(rule['percentile'])} percentile of {quantity}{period}"
    return f"Mean of {quantity}{period}"


def _reference_points(status: dict[str, Any], index: Index) -> Table:
    def point(key: str, name: str, unit: str, quantity: str) -> list[str]:
        rule = status["settings"][key]
        unset = rule is None or (rule.get("fraction_of_target") and not status["settings"]["biomass_target"])
        basis = "Not defined" if unset else _basis(rule, status["years_used"][key], quantity)
        return [name, words.number(status[key]), unit, basis]

    rows = [
        point("biomass_target", "Biomass target", index.unit, "the index"),
        point("biomass_threshold", "Biomass threshold", index.unit, "the index"),
        point("f_threshold", "F threshold", index.f_unit, "relative F"),
        ["MSY proxy", words.number(status["msy_mt"]), "mt", "F threshold × biomass target"],
        [
            "Overfishing limit (OFL)",
            words.number(status["ofl_mt"]),
            "mt",
            "F threshold × current biomass index",
        ],
    ]
    header = ["Quantity", "Value", "Unit", "Basis"]
    return Table("reference_points", "Reference points and catch limit.", header, rows, text_columns=(2, 3))


def _recent_years(results: Results, index: Index | None) -> Table | None:
    series: dict[str, pd.Series[float]] = {}
    components = catch_by_component(results)
    if len(components.columns) > 1:
        series |= {f"{words.plain_label(name)} (mt)": components[name] for name in components.columns}
    total_row = len(series)
    if not components.empty:
        series["Total catch (mt)"] = results.table("total_catch").set_index("year")["catch_mt"]
    catch_rows = len(series)
    for each in [index] if index else results.indices_in("stock_indices"):
        values = results.table("stock_indices", index_name=each.name).set_index("year")["value"]
        series[f"{'Index' if index else words.capital(each.label)} ({each.unit})"] = values
    last_year = max((int(values.index.max()) for values in series.values()), default=None)
    if index:
        annual, settings = results.table("status_series").set_index("year"), results.status["settings"]
        last_year = int(annual.index.max())
        if settings["biomass_years"] > 1:
            series[f"Index, {settings['biomass_years']}-year mean"] = annual["index_mean"]
        if annual["relative_f"].notna().any():
            series[f"Relative F ({index.f_unit})"] = annual["relative_f"]
            if settings["f_years"] > 1:
                series[f"Relative F, {settings['f_years']}-year mean"] = annual["relative_f_mean"]
    if last_year is None:
        return None
    first_year = min(int(values.index.min()) for values in series.values())
    years = range(max(first_year, last_year - TABLE_YEARS + 1), last_year + 1)
    catch_decimals = 0 if catch_rows and series["Total catch (mt)"].reindex(years).max() >= 100 else 2
    rows = [
        [label, *words.aligned(values.reindex(years), most_decimals=catch_decimals if at < catch_rows else 8)]
        for at, (label, values) in enumerate(series.items())
    ]
    caption = f"Catch and status, {words.span(years)}." + (f" The index is the {index.label}." if index else "")
    strong = [total_row] if total_row else []
    return Table("recent_years", caption, ["Year", *map(str, years)], rows, strong_rows=strong)


def _index_figure(results: Results, index: Index) -> Figure:
    status, annual = results.status, results.table("status_series").set_index("year")
    series = results.index_series(index)
    canvas, (axes,) = plotting.panels(2.7)
    plotting.plot_index(axes, series, "Annual")
    if (window := status["settings"]["biomass_years"]) > 1:
        axes.plot(annual["index_mean"], label=f"{window}-year mean", **plotting.TREND)
    for key, name, style in (
        ("target", "Target", plotting.TARGET),
        ("threshold", "Threshold", plotting.THRESHOLD),
    ):
        if (value := status[f"biomass_{key}"]) is not None:
            axes.axhline(value, label=f"{name} ({words.number(value)})", **style)
    plotting.year_axis(axes, series["year"])
    axes.set(ylim=(0, None), ylabel=f"Index ({index.unit})")
    plotting.legend_above(axes)
    against = " against its reference points" if status["biomass_threshold"] is not None else ""
    alt = plotting.describe(series.set_index("year")["value"], "The annual index", index.unit)
    return Figure("status_index", f"The {index.label}{against}.", alt, plotting.svg(canvas))


def _relative_f_figure(results: Results, index: Index) -> Figure | None:
    status, annual = results.status, results.table("status_series").set_index("year")
    if annual["relative_f"].isna().all():
        return None
    canvas, (axes,) = plotting.panels(2.7)
    window = status["settings"]["f_years"]
    axes.plot(annual["relative_f"], label="Annual", **plotting.POINTS | ({} if window > 1 else plotting.TREND))
    if window > 1:
        axes.plot(annual["relative_f_mean"], label=f"{window}-year mean", **plotting.TREND)
    if (threshold := status["f_threshold"]) is not None:
        axes.axhline(threshold, label=f"Threshold ({words.number(threshold)})", **plotting.THRESHOLD)
    plotting.year_axis(axes, annual["relative_f"].dropna().index)
    axes.set(ylim=(0, None), ylabel=f"Relative F ({index.f_unit})")
    plotting.legend_above(axes)
    against = ", against its threshold" if threshold is not None else ""
    caption = f"Relative F, the catch per unit of the {index.label}{against}."
    alt = plotting.describe(annual["relative_f"], "Annual relative F", index.f_unit)
    return Figure("relative_f", caption, alt, plotting.svg(canvas))


def build(results: Results) -> Section:
    status = results.status
    index = results.indices.get(status["index"])
    exhibits = [_recent_years(results, index), catch_figure(results)]
    if index:
        exhibits += [
            _reference_points(status, index),
            _index_figure(results, index),
            _relative_f_figure(results, index),
        ]
    last_year = status["settings"]["last_year"] if index else None
    later = index and last_year and results.table("stock_indices", index_name=index.name)["year"].max() > last_year
    values = {
        "status": status,
        "index": index,
        "catch": latest_catch(results, last_year),
        "aim": results.methods.get("aim"),
        "has_later_data": bool(later),
    }
    return Section("status.html", values, exhibits)
