"""Commercial landings, and landings per day fished."""

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results, groups_of

DIMENSIONS = {"gear": "gear", "area": "statistical area", "state": "state", "market_category": "market category"}
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def _by_group(results: Results) -> Figure | None:
    rows = results.table("landings_by_group")
    shown = [name for name in DIMENSIONS if rows.loc[rows["dimension"] == name, "label"].nunique() > 1] or ["gear"]
    if not rows["landings_mt"].notna().any():
        return None
    canvas, axes = plotting.grid(2.3, len(shown))
    alts = []
    for panel, name in zip(axes, shown, strict=True):
        wide = rows[rows["dimension"] == name].pivot(index="year", columns="label", values="landings_mt")
        wide = wide.dropna(axis="columns", how="all")
        annual_series.stacked_bars(
            panel, wide, {label: label.title() if len(label) > 3 else label for label in wide.columns}
        )
        panel.set_ylabel(f"By {DIMENSIONS[name]} (mt)")
        if len(wide.columns):
            plotting.legend_above(panel, columns=4)
            alts.append(f"The largest {DIMENSIONS[name]} is {wide.sum().idxmax()}.")
    caption = f"Landings by {words.listing([DIMENSIONS[name] for name in shown])}."
    if rows["withheld"].any():
        caption += " Withheld cells are left out, so some bars fall short of the total."
    return Figure("landings_by_group", caption, " ".join(alts), plotting.drawn(canvas), "landings_by_group")


def _by_month(results: Results) -> Table | None:
    rows = annual_series.recent(results.table("landings_by_group", dimension="month"))
    if rows["label"].nunique() < 2:
        return None
    months = [(results.year_months.first_month - 1 + at) % 12 + 1 for at in range(12)]
    columns = {"Month": [*(MONTHS[month - 1] for month in months), "Unknown"]}
    for year, of_year in groups_of(rows, "year"):
        cells = of_year.set_index("label").reindex([*map(str, months), "unknown"])
        cells = cells.assign(withheld=cells["withheld"].eq(True))
        columns[results.year_months.name(year)] = annual_series.column(
            cells.fillna({"landings_mt": 0}), "landings_mt", 0 if rows["landings_mt"].max() > 50 else 2
        )
    if "unknown" not in set(rows["label"]):
        columns = {name: cells[:-1] for name, cells in columns.items()}
    return Table.of_columns("landings_by_month", "Landings by month (mt).", columns, source="landings_by_group")


def _per_day(results: Results) -> Figure | None:
    if not results.has("landings_per_day") or results.table("landings_per_day")["mt_per_day"].isna().all():
        return None
    nominal = plotting.by_year(results.table("landings_per_day"))
    canvas, (axes,) = plotting.panels(2.4)
    if results.has("landings_per_day_standardised"):
        fitted = plotting.by_year(results.table("landings_per_day_standardised"))
        annual_series.line_with_band(axes, fitted["mt_per_day"], fitted["cv"], "Standardised")
    axes.plot(nominal["mt_per_day"], label="Nominal", **plotting.series_style(1))
    plotting.year_axis(axes, nominal.index)
    axes.set(ylabel="Landings per day (mt)", ylim=(0, None))
    plotting.legend_above(axes)
    alt = plotting.describe(nominal["mt_per_day"], "The nominal rate", "mt per day")
    return Figure(
        "landings_per_day",
        "Landings per day fished on directed trips.",
        alt,
        plotting.drawn(canvas),
        "landings_per_day",
    )


def build(results: Results) -> Section | None:
    if not results.has("landings_by_group"):
        return None
    landings = results.table("landings").dropna(subset="landings_mt")
    values = {
        "landings": landings,
        "latest": landings.to_dict("records")[-1] if len(landings) else None,
        "settings": results.settings,
        "screening": results.summary["fishery"]["confidentiality"],
        "model": results.summary["fishery"].get("landings_per_day"),
    }
    return Section("landings.html", values, [_by_group(results), _by_month(results), _per_day(results)])


SECTION = Entry("catch", 20, build)
