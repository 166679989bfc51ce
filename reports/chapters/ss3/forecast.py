"""The forecast that a Stock Synthesis run makes itself."""

import pandas as pd

from codend.analysis.methods.ss3.schema import Ss3Summary

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...quantities import label_of, name_of, reference_name, series_of
from ...results import Results

PAST_YEARS, MOST_YEARS = 15, 20


def _table(fit: Ss3Summary) -> Table:
    rows = fit["forecast"][:MOST_YEARS]
    full = "OFL" if fit["forecast_reference"] else "Catch at the full F"
    columns = {"Year": [str(row["year"]) for row in rows]}
    if any(row["ofl"] is not None for row in rows):
        columns[f"{full} (mt)"] = [words.number(row["ofl"]) for row in rows]
    columns |= {
        "Catch taken (mt)": [words.number(row["catch"]) for row in rows],
        label_of(fit, "f"): [words.significant(row["f"]) for row in rows],
        label_of(fit, "ssb"): [words.with_error(row["ssb"], row["ssb_se"]) for row in rows],
        label_of(fit, "recruits"): [words.significant(row["recruits"]) for row in rows],
    }
    caption = "The Stock Synthesis run’s own forecast" + " (standard errors in brackets)" * fit["has_errors"] + "."
    caption += f" It runs on to {fit['forecast'][-1]['year']}." * (len(fit["forecast"]) > MOST_YEARS)
    return Table.of_columns("ss3_forecast", caption, columns, source="ss3")


def _figure(fit: Ss3Summary) -> Figure:
    rows = pd.DataFrame(fit["forecast"]).set_index("year").astype(float)
    past = series_of(fit, "ssb").tail(PAST_YEARS)
    canvas, (axes,) = plotting.panels(2.3)
    axes.plot(past, label="Past", **plotting.POINTS)
    annual_series.line_with_band(axes, rows["ssb"], rows["ssb_se"] / rows["ssb"], "Forecast")
    plotting.year_axis(axes, past.index.union(rows.index))
    axes.set(ylabel=label_of(fit, "ssb"), ylim=(0, None))
    plotting.legend_above(axes)
    name = words.capital(name_of(fit, "ssb"))
    alt = plotting.describe_estimates(rows["ssb"], name, fit["units"]["ssb"])
    return Figure("ss3_forecast_path", f"{name} in the run’s own forecast.", alt, plotting.drawn(canvas), "ss3")


def build(results: Results) -> Section | None:
    if (fit := results.method("ss3", Ss3Summary)) is None or not fit["forecast"]:
        return None
    reference = fit["forecast_reference"]
    values = {
        "fit": fit,
        "years": [row["year"] for row in fit["forecast"]],
        "reference": reference_name(fit, reference) if reference else None,
        "has_other_ofl": results.status.get("method") == "ss3" and not results.status.get("is_from_forecast"),
        "is_beside_others": bool(results.summary.get("projections") or results.summary.get("advice")),
    }
    return Section("ss3_forecast.html", values, [_table(fit), _figure(fit)])


SECTION = Entry("projections", 30, build)
