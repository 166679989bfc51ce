"""The envelope of plausible biomass, beside the models' estimates."""

from codend.analysis.methods.envelope.schema import EnvelopeSummary

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section
from ...outline import Entry, fitted_models
from ...quantities import series_of
from ...results import Results


def build(results: Results) -> Section | None:
    if (found := results.method("envelope", EnvelopeSummary)) is None:
        return None
    rows = results.table("envelope_series").set_index("year")
    canvas, (axes,) = plotting.panels(2.6)
    low, high = rows["biomass_lower"], rows["biomass_upper"]
    axes.fill_between(
        rows.index, low, high, where=(low <= high).tolist(), color=plotting.SKY, linewidth=0, label="Envelope"
    )
    inside = []
    converged = [(model, fit) for model, fit in fitted_models(results) if fit["converged"]]
    for at, (model, fit) in enumerate(converged):
        biomass = series_of(fit, "biomass").reindex(rows.index)
        axes.plot(biomass, label=words.capital(model.title), **plotting.series_style(at))
        inside.append((model.title, int(biomass.between(low, high).sum()), int((biomass + low).count())))
    plotting.year_axis(axes, rows.index)
    axes.set(ylabel=f"Biomass ({results.catch_unit})", ylim=(0, None))
    plotting.legend_above(axes)
    figure = Figure(
        "envelope",
        "The envelope of plausible biomass.",
        plotting.describe_estimates(high, "The upper bound", results.catch_unit),
        plotting.drawn(canvas),
        "envelope_series",
    )
    return Section(
        "envelope.html",
        {"settings": found["settings"], "index": results.indices[found["settings"]["index"]], "inside": inside},
        [figure],
    )


SECTION = Entry("model", 110, build)
