"""Landings per day by the vessels' size, and the coefficients of their linear model."""

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results, groups_of

FACTORS = {"ton_class": "Ton class", "area": "Area"}


def _figure(results: Results) -> Figure | None:
    rows = results.table("landings_per_day_by_ton_class").dropna(subset="mt_per_day")
    if rows.empty:
        return None
    canvas, (axes,) = plotting.panels(2.4)
    alts = []
    for at, (ton_class, series) in enumerate(groups_of(rows, "ton_class")):
        rates = plotting.by_year(series)["mt_per_day"]
        axes.plot(rates, label=f"Class {ton_class}", **plotting.series_style(at))
        alts.append(plotting.describe(rates, f"The rate of class {ton_class}", "mt per day"))
    plotting.year_axis(axes, rows["year"])
    axes.set(ylabel="Landings per day (mt)", ylim=(0, None))
    plotting.legend_above(axes)
    caption = "Landings per day fished on directed trips, by ton class."
    return Figure("ton_class_rates", caption, " ".join(alts), plotting.drawn(canvas), "landings_per_day_by_ton_class")


def _by_year(results: Results) -> Table:
    rows = annual_series.recent(results.table("landings_per_day_by_ton_class")).sort_values(["ton_class", "year"])
    columns = {
        "Year": annual_series.years(rows),
        "Ton class": rows["ton_class"].tolist(),
        "Trips": annual_series.column(rows, "trips", 0),
        "Landings (mt)": annual_series.column(rows, "landings_mt"),
        "Days fished": annual_series.column(rows, "days_fished", 1),
        "Landings per day (mt)": annual_series.column(rows, "mt_per_day"),
        "Standard error": annual_series.column(rows, "mt_per_day_se"),
    }
    caption = "Directed trips by ton class."
    return Table.of_columns("ton_classes", caption, columns, (1,), source="landings_per_day_by_ton_class")


def _coefficients(results: Results) -> Table | None:
    if not results.has("landings_per_day_coefficients"):
        return None
    rows = results.table("landings_per_day_coefficients")
    levels = zip(rows["factor"], rows["label"], rows["is_standard"], strict=True)
    columns = {
        "Years": [words.span(ends) for ends in zip(rows["first_year"], rows["last_year"], strict=True)],
        "Level": [f"{FACTORS[factor]} {label}{' (standard)' * is_standard}" for factor, label, is_standard in levels],
        "Trips": annual_series.column(rows, "trips", 0),
        "Coefficient": annual_series.column(rows, "coefficient", 3),
        "Standard error": annual_series.column(rows, "coefficient_se", 3),
        "Relative rate": annual_series.column(rows, "relative_rate", 3),
        "Variance explained": [words.percent(share) for share in rows["r_squared"]],
    }
    caption = "Coefficients of the linear model of log landings per day. The relative rate is their exponential."
    return Table.of_columns("rate_coefficients", caption, columns, (1,), source="landings_per_day_coefficients")


def build(results: Results) -> Section | None:
    if not results.has("landings_per_day_by_ton_class"):
        return None
    coefficients = _coefficients(results)
    spans = list(dict.fromkeys(row[0] for row in coefficients.rows)) if coefficients else []
    return Section("ton_classes.html", {"periods": spans[1:]}, [_figure(results), _by_year(results), coefficients])


SECTION = Entry("catch", 25, build)
