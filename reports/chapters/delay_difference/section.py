"""The delay-difference model."""

from codend.analysis.methods.delay_difference.schema import DelayDifferenceSummary
from codend.analysis.schema import tables
from codend.analysis.schema.population import Estimates

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Section
from ...model_description import ModelDescription
from ...outline import Entry
from ...results import Results
from ..population_model.estimates import surplus_production
from ..population_model.section import model_section

MODEL = ModelDescription("delay_difference", "the delay-difference model")


def _natural_mortality(results: Results) -> Figure | None:
    if not results.has(source := f"{MODEL.name}_natural_mortality"):
        return None
    rows: tables.Table[Estimates] = results.table(source)
    canvas, (axes,) = plotting.panels(2.2)
    cuts = annual_series.band(axes, rows).note("natural mortality")
    axes.set_ylabel("M (per year)")
    alt = plotting.describe(rows.set_index("year")["value"], "Natural mortality", "per year")
    caption = f"Natural mortality in {MODEL.title}, with 90% intervals.{cuts}"
    return Figure(source, caption, alt, plotting.drawn(canvas), source)


def _timed(results: Results, fit: DelayDifferenceSummary) -> list[str]:
    """The range of each index whose time differs between years."""
    return [
        f"{words.fixed(times[0], 2)} to {words.fixed(times[1], 2)} for {results.labels.name(row['index'])}"
        for row in fit["catchability"]
        if (times := row.get("times")) and times[0] < times[1]
    ]


def build(results: Results) -> Section | None:
    if (fit := results.method("delay_difference", DelayDifferenceSummary)) is None:
        return None
    values = {
        "with_priors": [row for row in fit["catchability"] if "prior_mean" in row],
        "timed": _timed(results, fit),
        "deviations": fit["settings"].get("mortality_deviations"),
        "catch_error": fit["settings"].get("catch_error"),
    }
    exhibits = [_natural_mortality(results), surplus_production(results, MODEL, "Fox curve")]
    return model_section(results, MODEL, fit, values, exhibits)


SECTION = Entry("model", 30, build, model=MODEL)
