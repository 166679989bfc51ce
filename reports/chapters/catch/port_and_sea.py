"""The lengths of landed fish as measured in port, against those measured at sea."""

import pandas as pd

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results, groups_of

MOST_PANELS = 6
CELL = ["year", "period", "region"]


def _cell_name(results: Results, year: int, period: int, region: str) -> str:
    settings = results.settings["port_and_sea"]
    parts = [str(year)]
    if settings["period"] != "year":
        parts.append(f"{settings['period']} {period}")
    if settings["regions"]:
        parts.append(region)
    return ", ".join(parts)


def _figure(results: Results) -> Figure | None:
    if not results.has("port_and_sea_lengths"):
        return None
    cells = groups_of(results.table("port_and_sea_lengths"), *CELL)
    shown, width = cells[-MOST_PANELS:], results.settings["port_and_sea"]["bin_cm"]
    canvas, axes = plotting.grid(2.0, len(shown))
    alts = []
    for panel, (cell, rows) in zip(axes, shown, strict=True):
        # A length that neither place measured has a share of 0.
        classes = (rows["length_cm"] / width).round().astype(int)
        shares = rows.set_index(classes).reindex(range(classes.min() - 1, classes.max() + 2))
        for at, (column, label) in enumerate({"port_share": "In port", "sea_share": "At sea"}.items()):
            series = pd.Series(shares[column].fillna(0).to_numpy(), shares.index * width)
            panel.plot(series, label=label, **plotting.series_style(at))
        name = _cell_name(results, *cell)
        panel.set(title=name, xlabel="Length (cm)", ylabel="Share of fish", ylim=(0, None))
        port_cm, sea_cm = (shares[column].idxmax() * width for column in ("port_share", "sea_share"))
        alts.append(f"In {name} the commonest length is {port_cm:g} cm in port and {sea_cm:g} cm at sea.")
    plotting.shared_legend(canvas, axes[0])
    caption = "Lengths of landed fish, as measured in port and at sea"
    caption += f", in the last {len(shown)} of {len(cells)} comparisons." if len(shown) < len(cells) else "."
    return Figure("port_and_sea_lengths", caption, " ".join(alts), plotting.drawn(canvas), "port_and_sea_lengths")


def _table(results: Results) -> Table:
    rows = annual_series.recent(results.table("port_and_sea"))
    columns = {
        "Samples of": [_cell_name(results, *cell) for cell in rows[CELL].itertuples(index=False)],
        "Port samples": annual_series.column(rows, "port_samples", 0),
        "Sea samples": annual_series.column(rows, "sea_samples", 0),
        "Port mean (cm)": annual_series.column(rows, "port_mean_cm", 1),
        "Sea mean (cm)": annual_series.column(rows, "sea_mean_cm", 1),
        "Difference (cm)": annual_series.column(rows, "difference_cm", 1),
        "Standard error": annual_series.column(rows, "difference_cm_se", 2),
        "Largest gap": annual_series.column(rows, "largest_gap", 2),
    }
    caption = "Port against sea samples. The gap is between their cumulative shares at length, from 0 to 1."
    return Table.of_columns("port_and_sea", caption, columns, source="port_and_sea")


def build(results: Results) -> Section | None:
    if not results.has("port_and_sea"):
        return None
    rows = results.table("port_and_sea")
    differences = rows["difference_cm"].dropna()
    values = {
        "settings": results.settings["port_and_sea"],
        "compared": len(differences),
        "longer_at_sea": int((differences > 0).sum()),
        "mean_difference": words.fixed(differences.mean(), 1),
        "withheld": int(rows["withheld"].sum()),
    }
    return Section("port_and_sea.html", values, [_figure(results), _table(results)])


SECTION = Entry("catch", 55, build)
