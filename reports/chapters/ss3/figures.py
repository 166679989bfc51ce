"""The figures that only Stock Synthesis has."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes

from codend.analysis.methods.ss3.schema import AgeAtLength, ApicalF, Ratios, SampleBins, SelectivityCurves, Ss3Summary
from codend.analysis.schema import tables

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure
from ...results import Results, groups_of
from ..review.layout import FITTED, OBSERVED, strokes

MOST_PANELS, PANEL_IN = 12, 1.55
SEX_STYLES: dict[str, plotting.Style] = {
    "both": {"color": plotting.BLUE},
    "female": {"color": plotting.BLUE},
    "male": {"color": plotting.RED, "linestyle": "--"},
}
CURVE_AXES = {
    "length": ("Length (cm)", "Selected"),
    "age": ("Age (years)", "Selected"),
    "retention": ("Length (cm)", "Retained"),
}
SIZE_LABELS = {"length": "Length (cm)", "age": "Age (years)", "size": "Size (bin)"}


def _numbered(name: str, page: int) -> str:
    return f"{name}_{page + 1}" if page else name


def _continued(caption: str, page: int) -> str:
    return caption.partition(". ")[0].removesuffix(".") + ", continued." if page else caption


def ratios(results: Results, fit: Ss3Summary) -> Figure | None:
    if not results.has("ss3_ratios"):
        return None
    table: tables.Table[Ratios] = results.table("ss3_ratios")
    groups = groups_of(table, "quantity", sort=False)
    canvas, axes = plotting.grid(2.1, len(groups), 3)
    last = []
    for panel, (quantity, rows) in zip(axes, groups, strict=True):
        if rows["se"].notna().any():
            panel.fill_between(rows["year"], rows["lower"], rows["upper"], color=plotting.SKY, linewidth=0)
        panel.plot(rows["year"], rows["value"], **plotting.TREND)
        panel.set(title=fit["ratio_bases"][quantity], ylabel="Ratio", ylim=(min(0, rows["value"].min()), None))
        plotting.year_axis(panel, rows["year"])
        last.append(f"{fit['ratio_bases'][quantity]} is {words.significant(rows['value'].iloc[-1])}")
    caption = "The ratios that the Stock Synthesis run reports" + ", with 90% intervals" * fit["has_errors"] + "."
    return Figure(
        "ss3_ratios", caption, f"In the last year, {words.listing(last)}.", plotting.drawn(canvas), "ss3_ratios"
    )


def apical_f(results: Results) -> Figure | None:
    """A lone fleet's adds little to the reported F."""
    if not results.has("ss3_apical_f"):
        return None
    table: tables.Table[ApicalF] = results.table("ss3_apical_f")
    if len(fleets := groups_of(table, "name", sort=False)) < 2:
        return None
    shown = sorted(fleets, key=lambda fleet: -fleet[1]["f"].mean())[: len(plotting.SERIES)]
    canvas, (axes,) = plotting.panels(2.4)
    for at, (name, rows) in enumerate(shown):
        style = plotting.series_style(at) | {"markevery": max(len(rows) // 15, 1)}
        axes.plot(rows["year"], rows["f"], label=results.labels.title(name), **style)
    axes.set(ylabel="Apical F", ylim=(0, None))
    plotting.year_axis(axes, table["year"])
    plotting.shared_legend(canvas, axes)
    caption = "Each fleet’s F where its selectivity is 1 or, under Pope’s method, its harvest rate."
    caption += f" These are the {len(shown)} highest of {len(fleets)}." * (len(shown) < len(fleets))
    alt = f"On average it is highest for {results.labels.name(shown[0][0])}."
    return Figure("ss3_apical_f", caption, alt, plotting.drawn(canvas), "ss3_apical_f")


def _draw_curves(axes: Axes, rows: tables.Table[SelectivityCurves]) -> None:
    for sex, own in groups_of(rows, "sex"):
        wide = own.pivot_table(index="first_year", columns="size", values="selectivity")
        if len(wide) > 1:
            strokes(axes, wide.columns, wide.iloc[:-1], color="#b9bec4", linewidth=0.5, zorder=1)
        axes.plot(wide.iloc[-1], linewidth=1.3, **SEX_STYLES[sex])
    axes.set_ylim(0, 1.05 * max(rows["selectivity"].max(), 1))
    axes.locator_params("x", integer=True, nbins=5)


def selectivity(results: Results) -> Iterator[Figure]:
    if not results.has("ss3_curves"):
        return
    table: tables.Table[SelectivityCurves] = results.table("ss3_curves")
    groups = groups_of(table, "kind", "name", sort=False)
    caption = "Selectivity and retention in Stock Synthesis. Thick lines are of the last year"
    caption += ", solid for females and dashed for males" * bool((table["sex"] == "male").any())
    caption += ", and thin grey ones of earlier years" * (table["first_year"].nunique() > 1)
    caption += ". Selectivity at age includes that at length. A curve that is 1 throughout is left out."
    for page, batch in enumerate(plotting.in_figures(groups, MOST_PANELS)):
        canvas, axes = plotting.grid(PANEL_IN, len(batch), 3)
        peaks = []
        for panel, ((kind, name), rows) in zip(axes, batch, strict=True):
            _draw_curves(panel, rows)
            panel.set(title=results.labels.title(name), xlabel=CURVE_AXES[kind][0], ylabel=CURVE_AXES[kind][1])
            last = rows[rows["first_year"] == rows["first_year"].max()]
            size = last["size"].iloc[last["selectivity"].argmax()]
            peaks.append(f"{'age' if kind == 'age' else 'length'} {size:g} for {results.labels.name(name)}")
        alt = f"The last curve is highest at {words.listing(peaks[:6])}."
        yield Figure(
            _numbered("ss3_curves", page), _continued(caption, page), alt, plotting.drawn(canvas), "ss3_curves"
        )


def _weighted_means(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The sums of observed and predicted times the sample size, beside the sum of that."""
    weighted = rows[["observed", "predicted"]].mul(rows["sample_size"], axis="index").assign(count=rows["sample_size"])
    return weighted.groupby([rows[key] for key in keys]).sum()


def by_sex(results: Results) -> Iterator[Figure]:
    if not results.has("ss3_samples"):
        return
    table: tables.Table[SampleBins] = results.table("ss3_samples")
    table = table[(table["sex"] != "both") & (table["kind"] != "age at length")]
    caption = (
        "Observed (points) and fitted (lines) compositions by sex in Stock Synthesis, over all years. Females are "
        "above the axis and males below, and samples are pooled by their sizes."
    )
    for page, batch in enumerate(plotting.in_figures(groups_of(table, "kind", "name", sort=False), MOST_PANELS)):
        canvas, axes = plotting.grid(1.8, len(batch), 3 if len(batch) != 4 else 2)
        females = []
        for panel, ((kind, name), rows) in zip(axes, batch, strict=True):
            sums = _weighted_means(rows, ["sex", "size"])[["observed", "predicted"]]
            shares = sums / sums.sum()
            for sex, own in shares.groupby("sex"):
                signed = own.droplevel("sex") * (1 if sex == "female" else -1)
                panel.plot(signed["observed"], **OBSERVED)
                panel.plot(signed["predicted"], **FITTED)
            panel.axhline(0, color=plotting.INK, linewidth=0.6)
            panel.set(title=results.labels.title(name), xlabel=SIZE_LABELS[kind], ylabel="Share")
            panel.locator_params("x", integer=True, nbins=5)
            share = shares["observed"].groupby("sex").sum().get("female", 0)
            females.append(f"{words.percent(share)} in the {kind}s of {results.labels.name(name)}")
        alt = f"Females are {words.listing(females[:6])}."
        yield Figure(
            _numbered("ss3_by_sex", page), _continued(caption, page), alt, plotting.drawn(canvas), "ss3_samples"
        )


def ages_at_length(results: Results) -> Iterator[Figure]:
    if not results.has(source := "ss3_age_at_length"):
        return
    table: tables.Table[AgeAtLength] = results.table(source)
    caption = (
        "Observed (points) and fitted (lines) mean age in the samples of age at length. It is shown by length (left) "
        "and by year (right), weighted by sample size."
    )
    for page, batch in enumerate(plotting.in_figures(groups_of(table, "name", sort=False), 4)):
        canvas, axes = plotting.panels(1.7 * len(batch), len(batch), 2)
        gaps = []
        for (name, rows), left, right in zip(batch, axes[::2], axes[1::2], strict=True):
            for panel, key in ((left, "length"), (right, "year")):
                sums = _weighted_means(rows, [key])
                panel.plot(sums["observed"] / sums["count"], **OBSERVED)
                panel.plot(sums["predicted"] / sums["count"], marker=".", markersize=2, **FITTED)
                panel.set_ylabel("Mean age")
            left.set(title=results.labels.title(name), xlabel="Length (cm)")
            plotting.year_axis(right, rows["year"])
            gap = (sums["observed"] - sums["predicted"]).sum() / sums["count"].sum()
            gaps.append(f"{words.fixed(gap, 2)} for {results.labels.name(name)}")
        alt = f"The observed mean age less the fitted is {words.listing(gaps)}."
        yield Figure(_numbered(source, page), _continued(caption, page), alt, plotting.drawn(canvas), source)
