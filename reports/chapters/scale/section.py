"""SCALE, the statistical catch-at-length model."""

from dataclasses import replace
from typing import Literal

from codend.analysis.methods.scale.schema import ScaleSummary

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...model_description import ModelDescription
from ...outline import Entry
from ...quantities import label_of
from ...results import Results, groups_of
from ..population_model.section import model_section

MODEL = ModelDescription("scale", "SCALE", size_label="Length (cm)", index_unit="its own units")
BY_SEX: tuple[Literal["biomass", "ssb", "f"], ...] = ("biomass", "ssb", "f")


def _life_history(results: Results, fit: ScaleSummary) -> Table | None:
    """One growth curve is said in the text."""
    if "spawners" not in fit and fit["settings"]["growth"]:
        return None
    rows = results.table("scale_life_history")
    columns = {"Sex": [words.capital(sex) for sex in rows["sex"]]} if "spawners" in fit else {}
    columns |= {
        "Age": [f"{age}{'+' * (age == fit['ages'][-1])}" for age in rows["age"]],
        "Mean length (cm)": [words.fixed(cm, 1) for cm in rows["mean_length_cm"]],
        "SD (cm)": [words.fixed(cm, 1) for cm in rows["sd_length_cm"]],
        "Weight (kg)": [words.significant(kg) for kg in rows["weight_kg"]],
        "Share counted as spawners": [words.fixed(share, 2) for share in rows["maturity"]],
        "M (per year)": [f"{rate:g}" for rate in rows["natural_mortality"]],
    }
    caption = "The fixed biology in SCALE. Sizes are at mid-year, and M is without predation."
    table = Table.of_columns("scale_life_history", caption, columns, source="scale_life_history")
    return replace(table, is_grouped="spawners" in fit)


def _by_sex(results: Results, fit: ScaleSummary) -> Figure | None:
    if not (fit["converged"] and results.has("scale_by_sex")):
        return None
    rows, ends = results.table("scale_by_sex"), []
    canvas, axes = plotting.grid(2.2, 3, 3)
    for at, (sex, own) in enumerate(groups_of(rows, "sex")):
        for panel, key in zip(axes, BY_SEX, strict=True):
            panel.plot(own["year"], own[key], label=f"{words.capital(sex)}s", **plotting.series_style(at))
        biomass, f = (words.significant(own[key].iloc[-1]) for key in ("biomass", "f"))
        ends.append(f"{sex}s have a biomass of {biomass} {fit['units']['biomass']} and an F of {f}")
    for panel, key in zip(axes, BY_SEX, strict=True):
        plotting.year_axis(panel, rows["year"])
        panel.set(ylabel=label_of(fit, key), ylim=(0, 1.05 * rows[key].max() or 1))
    plotting.shared_legend(canvas, axes[0])
    caption = "Total biomass, spawning biomass and the F of the most selected age, by sex, in SCALE."
    alt = f"In {fit['years'][-1]}, {words.listing(ends)}."
    return Figure("scale_by_sex", caption, alt, plotting.drawn(canvas), "scale_by_sex")


def _weighted_terms(results: Results, fit: ScaleSummary) -> list[str]:
    terms = []
    for term, weight in fit.get("lambdas", {}).items():
        kind, _, source = term.removesuffix(" lengths").partition(" ")
        what = "lengths" if term.endswith(" lengths") else "totals"
        of_source = f"the {what} of {'fleet' if kind == 'catch' else kind} {results.labels.name(source)}"
        if weight != 1:
            terms.append(f"{of_source if source else term} ({weight:g})")
    return terms


def build(results: Results) -> Section | None:
    if (fit := results.method("scale", ScaleSummary)) is None:
        return None
    exhibits = [_life_history(results, fit), _by_sex(results, fit)]
    return model_section(results, MODEL, fit, {"weighted": _weighted_terms(results, fit)}, exhibits)


SECTION = Entry("model", 20, build, model=MODEL)
