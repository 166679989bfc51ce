"""The chances of falling below shares of the biomass target, and the stock at the dates of a quota year."""

from dataclasses import replace

import pandas as pd

from codend.analysis.schema import tables
from codend.analysis.schema.projections import Risk

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Table
from ...quantities import Basis
from ...results import Results, groups_of

MOST_DATES = 6
MOST_TICKS = 4


def _risks(results: Results) -> tables.Table[Risk]:
    """Each row's date is its year's name where it has no other."""
    rows: tables.Table[Risk] = results.table("projections_risks")
    rows["date"] = rows["date"].astype(object).fillna(rows["year"].map(results.advice_months.name))
    return rows


def _chances(results: Results) -> pd.DataFrame:
    """By scenario and date, with a column for each share."""
    wide = _risks(results).pivot_table(index=["scenario", "date"], columns="share", values="probability", sort=False)
    return wide.rename(columns=lambda share: f"Chance below {100 * share:g}%").map(words.chance)


def _first_and_last_dates(rows: pd.DataFrame) -> pd.DataFrame:
    dates = list(dict.fromkeys(rows["date"]))
    return rows[rows["date"].isin([*dates[: MOST_DATES - 1], dates[-1]])]


def risk_table(results: Results, basis: Basis) -> Table | None:
    if not results.has("projections_risks") or results.has("projections_checkpoints"):
        return None
    chances = _chances(results)
    rows = _first_and_last_dates(chances.reset_index())
    columns = {"Scenario": rows["scenario"].map(results.labels.title).tolist(), "Year": rows["date"].tolist()}
    columns |= {label: rows[label].tolist() for label in chances.columns}
    caption = f"The chance that {basis.biomass} is below each share of its target, by scenario."
    return replace(Table.of_columns("projection_risks", caption, columns, source="projections_risks"), is_grouped=True)


def checkpoint_table(results: Results, basis: Basis) -> Table | None:
    if not results.has("projections_checkpoints"):
        return None
    rows = _first_and_last_dates(results.table("projections_checkpoints"))
    columns = {
        "Scenario": rows["scenario"].map(results.labels.title).tolist(),
        "Date": [words.capital(date) for date in rows["date"]],
        f"Catch ({basis.catch_unit})": words.aligned(rows["catch"]),
        basis.biomass_label: [words.significant(median) for median in rows["biomass"]],
        "50% range": list(map(words.interval, rows["biomass_q1"], rows["biomass_q3"])),
    }
    caption = "The stock as the model’s year turns and as the quota year ends, with the catch since the turn before."
    if results.has("projections_risks"):
        chances = _chances(results).loc[list(zip(rows["scenario"], rows["date"], strict=True))]
        columns |= {label: chances[label].tolist() for label in chances.columns}
        caption += " The chances are those of being below each share of the biomass target."
    table = Table.of_columns("projection_dates", caption, columns, source="projections_checkpoints")
    return replace(table, is_grouped=True)


def risk_figure(results: Results, basis: Basis) -> Figure | None:
    if not results.has("projections_risks"):
        return None
    rows = _risks(results)
    dates, shares = list(dict.fromkeys(rows["date"])), groups_of(rows, "share", sort=False)
    ticks = range(0, len(dates), -(-len(dates) // MOST_TICKS))
    labels = [dates[at].rpartition(" of ")[2] for at in ticks]
    canvas, axes = plotting.grid(2.3, len(shares), 2)
    for panel, (share, of_share) in zip(axes, shares, strict=True):
        for at, (name, path) in enumerate(groups_of(of_share, "scenario", sort=False)[: len(plotting.SERIES)]):
            percents = 100 * path["probability"].to_numpy()
            panel.plot(range(len(dates)), percents, label=results.labels.title(name), **plotting.series_style(at))
        panel.set_xticks(list(ticks), labels)
        top = max(108 * of_share["probability"].max(), 1)
        panel.set(
            title=f"Below {100 * share:g}% of the target",
            ylabel="Chance (%)",
            xlim=(-0.3, len(dates) - 0.7),
            ylim=(0, top),
        )
    plotting.shared_legend(canvas, axes[0])
    highest = [f"{words.chance(own['probability'].max())} for {100 * share:g}% of the target" for share, own in shares]
    caption = f"The chance that {basis.biomass} is below each share of its target."
    alt = f"The highest chance in any scenario is {words.listing(highest)}."
    return Figure("projection_risk_paths", caption, alt, plotting.drawn(canvas), "projections_risks")
