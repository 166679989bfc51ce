"""The indices in a model file."""

import calendar
from collections.abc import Iterator

import pandas as pd

from codend.analysis.schema.file_data import FileIndex

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results
from .catch import cv_range
from .compositions import TALL_PANEL_IN, composition_figures, in_even_groups
from .limits import lognormal_limits

MOST_PANELS, PANEL_IN = 6, 1.38  # two such figures fit on a page


def _timing(month: float | None) -> str:
    if month is None:
        return "Whole year"
    if month in range(1, 13):
        return f"1 {calendar.month_abbr[int(month)]}"
    return f"Month {month:g}"


def _ages(index: FileIndex) -> str:
    ends = [age for age in (index["first_age"], index["last_age"]) if age is not None]
    return words.span(ends) if ends else words.MISSING


def _table(results: Results, indices: list[FileIndex]) -> Table:
    has_ages = results.has("file_compositions")
    aged = results.table("file_compositions", kind="index") if has_ages else pd.DataFrame(columns=["name", "year"])
    rows = []
    for index in indices:
        values = results.table("file_indices", index_name=index["name"])
        rows.append(
            [
                results.labels.title(index["name"]),
                words.capital(index["measure"] or words.MISSING),
                _timing(index["month"]),
                _ages(index),
                words.span(values["year"]),
                str(len(values)),
                str(aged.loc[aged["name"] == index["name"], "year"].nunique()),
                cv_range(values["cv"]),
            ]
        )
    header = ["Index", "Measures", "Timing", "Ages", "Years", "Values", "With ages", "CV"]
    return Table("file_indices", "The indices that the model uses.", header, rows, (1, 2), source="file_indices")


def _figures(results: Results, indices: list[FileIndex]) -> Iterator[Figure]:
    years = results.table("file_indices")["year"]
    for number, group in enumerate(in_even_groups(indices, MOST_PANELS), 1):
        canvas, axes = plotting.grid(TALL_PANEL_IN if len(group) == 1 else PANEL_IN, len(group))
        alts = []
        for panel, index in zip(axes, group, strict=True):
            label, measure = results.labels.title(index["name"]), index["measure"] or "index"
            rows = results.table("file_indices", index_name=index["name"])
            low, high = lognormal_limits(rows["value"], rows["cv"])
            panel.vlines(rows["year"], low, high, plotting.SKY, linewidth=1.6)
            annual = plotting.by_year(rows.drop_duplicates("year"))["value"]
            panel.plot(annual, color=plotting.BLUE, linewidth=0.9)
            panel.plot(rows["year"], rows["value"], **plotting.POINTS | {"color": plotting.BLUE, "linestyle": "none"})
            plotting.year_axis(panel, years)
            panel.set(title=label, ylabel=words.capital(measure), ylim=(0, None), xlabel="")
            alts.append(plotting.describe(annual, label, measure))
        caption = f"Indices by year{', continued' * (number > 1)}, each on its own scale. Bars are 90% intervals."
        yield Figure(f"file_indices_{number}", caption, " ".join(alts), plotting.drawn(canvas), "file_indices")


def build(results: Results) -> Section | None:
    if (file := results.file) is None or not results.has("file_indices"):
        return None
    with_values = set(results.table("file_indices")["index_name"])
    used = [index for index in file["indices"] if index["name"] in with_values]
    figures, ages = list(_figures(results, used)), list(composition_figures(results, "index", "the indices"))
    values = {
        "file": file,
        "used": used,
        "unused": [results.labels.title(index["name"]) for index in file["indices"] if index not in used],
        "early": [
            results.labels.title(each["name"]) for each in used if each["month"] is not None and each["month"] < 1
        ],
        "is_beside_others": bool(results.indices),
        "figure": figures[0].name,
        "ages": [figure.name for figure in ages],
    }
    return Section("file_indices.html", values, [_table(results, used), *figures, *ages])


SECTION = Entry("surveys", 50, build)
