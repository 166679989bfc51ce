"""The stock's share of a catch that is mixed with a look-alike species."""

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results, groups_of

METHODS = {"nominal": "Nominal", "length": "By length", "depth": "By depth"}


def _figure(results: Results) -> Figure:
    rows = results.table("split_catch")
    components = sorted(set(rows["component"]), reverse=True)
    canvas, axes = plotting.grid(2.4, len(components))
    for panel, component in zip(axes, components, strict=True):
        for at, (method, label) in enumerate(METHODS.items()):
            if len(series := rows[(rows["component"] == component) & (rows["method"] == method)]):
                panel.plot(plotting.by_year(series)["catch_mt"], label=label, **plotting.series_style(at))
        plotting.year_axis(panel, rows["year"])
        panel.set(ylabel=f"{component.capitalize()} (mt)", ylim=(0, None))
    plotting.legend_above(axes[0])
    totals = rows.pivot(index=["year", "component"], columns="method", values="catch_mt").dropna().sum()
    alt = "Over all years the catch is " + words.listing(
        [f"{words.number(mt)} mt {METHODS[str(name)].lower()}" for name, mt in totals.items()]
    )
    return Figure("species_split", "Catch as recorded and as split.", f"{alt}.", plotting.drawn(canvas), "split_catch")


def _table(results: Results) -> Table:
    rows = annual_series.recent(results.table("split_catch"))
    years = sorted(set(rows["year"]))
    columns = {"Year": list(map(str, years))}
    for component in ("landings", "discards"):
        for method, label in METHODS.items():
            if len(series := rows[(rows["component"] == component) & (rows["method"] == method)]):
                annual = series.set_index("year").reindex(years)
                cells = annual_series.column(annual.assign(withheld=annual["withheld"].eq(True)), "catch_mt")
                columns[f"{component.capitalize()}, {label.lower()}"] = cells
    return Table.of_columns("split_catch", "Nominal and split catch (mt).", columns, source="split_catch")


def _proportions(results: Results) -> Figure | None:
    if not results.has("species_proportions"):
        return None
    rows = results.table("species_proportions", rule="survey")
    canvas, axes = plotting.grid(2.3, rows["half"].nunique())
    for panel, (half, shares) in zip(axes, groups_of(rows, "half"), strict=True):
        for at, (group, series) in enumerate(groups_of(shares, "group_cm")):
            label = f"{group:g}+" if group else "Smallest"
            panel.plot(plotting.by_year(series)["proportion"], label=label, **plotting.series_style(at))
        plotting.year_axis(panel, rows["year"])
        panel.set(ylabel="Share of the stock, half " + str(half), ylim=(0, 1.02))
    axes[0].legend(title="Length group (cm)", ncols=3, loc="lower left")
    low, high = (words.percent(share) for share in rows["proportion"].quantile([0.25, 0.75]))
    caption = "The stock’s share of the two species in the survey, by length group and half year."
    alt = f"Half of the shares lie between {low} and {high}."
    return Figure("species_proportions", caption, alt, plotting.drawn(canvas), "species_proportions")


def _curves(results: Results) -> Table | None:
    depth = results.settings["species_split"]["depth"] or {}
    if not depth.get("curves"):
        return None
    curves = [
        (name, ", ".join(map(words.dashed, curve["months"] or ["All"])), ", ".join(curve["areas"] or ["All"]), curve)
        for name, curve in depth["curves"].items()
    ]
    if depth["intercept"] is not None:
        curves.append(("All other catch", "", "", depth))
    rows = [
        [*scope, *(words.with_error(curve[key], curve[f"{key}_se"] or None) for key in ("intercept", "slope"))]
        for *scope, curve in curves
    ]
    header = ["Curve", "Months", "Areas", "Intercept", "Slope (per m)"]
    caption = "The logit of the stock’s share as a line in depth, with any standard errors in brackets."
    return Table("depth_curves", caption, header, rows, (1, 2))


def build(results: Results) -> Section | None:
    if not results.has("split_catch"):
        return None
    exhibits = (_figure(results), _table(results), _proportions(results), _curves(results))
    return Section("species_split.html", {"settings": results.settings["species_split"]}, exhibits)


SECTION = Entry("catch", 40, build)
