"""The posterior that MCMC gives beside a fit by maximum likelihood."""

from typing import cast

from codend.analysis.schema import tables
from codend.analysis.schema.population import (
    Estimates,
    PopulationSummary,
    PosteriorSummary,
    Quantity,
    SampledSummary,
)

from ... import words
from ...exhibits import annual_series, plotting
from ...exhibits.parts import Figure, Table
from ...model_description import ModelDescription
from ...quantities import (
    NAMES,
    errors_of,
    has_constant_recruitment,
    label_of,
    printed_series,
    quantities_of,
    reference_name,
    series_of,
)
from ...results import Results


def mixed_posterior(fit: PopulationSummary) -> PosteriorSummary | None:
    """A model that is Bayesian throughout has no objective, and another kind of posterior."""
    found = cast(SampledSummary, fit).get("posterior") if fit["objective"] is not None else None
    return found if found and found["has_mixed"] else None


def level(found: PosteriorSummary) -> str:
    return f"{100 * found['confidence']:g}%"


def last_values(fit: PopulationSummary, found: PosteriorSummary, key: Quantity) -> list[str]:
    """The last year's median and the ends of its interval, rounded as the estimate is."""
    series, se = found[key], errors_of(fit, key)[-1]
    return [words.to_error(values[-1], se) for values in (series["median"], series["lower"], series["upper"])]


def _figure(results: Results, model: ModelDescription, fit: PopulationSummary, found: PosteriorSummary) -> Figure:
    keys, source = quantities_of(fit), f"{model.name}_posterior"
    rows: tables.Table[Estimates] = results.table(source)
    canvas, axes = plotting.grid(2.2, len(keys))
    cuts = ""
    for panel, key in zip(axes, keys, strict=True):
        cuts += annual_series.band(panel, rows[rows["quantity"] == key]).note(NAMES[key])
        panel.plot(series_of(fit, key), **plotting.OPEN_POINTS | {"linestyle": "none", "markersize": 2.5, "zorder": 5})
        panel.set_ylabel(label_of(fit, key))
    caption = (
        f"The posterior of {model.title}: medians (lines) and {level(found)} intervals, with the maximum likelihood "
        f"estimates (points).{cuts}"
    )
    median, lower, upper = last_values(fit, found, "ssb")
    alt = f"In {fit['years'][-1]} the median SSB is {median} {fit['units']['ssb']}, within {lower} to {upper}."
    return Figure(source, caption, alt, plotting.drawn(canvas), source)


def _table(model: ModelDescription, fit: PopulationSummary, found: PosteriorSummary) -> Table:
    rows = [
        [
            f"{label_of(fit, key)} in {fit['years'][-1]}",
            printed_series(fit, key).iloc[-1],
            *last_values(fit, found, key),
        ]
        for key in quantities_of(fit)
    ]
    for name, drawn in found["reference_points"].items():
        if name == "msy" and has_constant_recruitment(fit):
            continue
        point, title = fit["reference_points"][name], reference_name(fit, name)
        f, biomass = ([each["median"], each["lower"], each["upper"]] for each in (drawn["f"], drawn["biomass"]))
        rows += [
            [title, *map(words.number, [point["f"], *f])],
            [
                f"{label_of(fit, 'ssb')} at {title}",
                *(words.to_error(value, point["biomass_se"]) for value in [point["biomass"], *biomass]),
            ],
        ]
    return Table(
        f"{model.name}_posterior_intervals",
        f"The estimates of {model.title} beside the posterior’s medians and {level(found)} intervals.",
        ["Quantity", "Estimate", "Median", "Lower", "Upper"],
        rows,
        source=model.name,
    )


def exhibits(results: Results, model: ModelDescription, fit: PopulationSummary) -> list[Figure | Table]:
    found = mixed_posterior(fit)
    return [_figure(results, model, fit, found), _table(model, fit, found)] if found else []


def annual_table(model: ModelDescription, fit: PopulationSummary) -> Table | None:
    if not (found := mixed_posterior(fit)):
        return None
    columns = [list(map(str, fit["years"]))]
    header = ["Year"]
    for key in quantities_of(fit, "ssb", "f", "recruits"):
        series = found[key]
        header += [label_of(fit, key), "Lower", "Upper"]
        columns += [list(map(words.significant, each)) for each in (series["median"], series["lower"], series["upper"])]
    return Table(
        f"{model.name}_posterior_series",
        f"Annual medians and {level(found)} intervals from the posterior of {model.title}.",
        header,
        list(zip(*columns, strict=True)),
        source=f"{model.name}_posterior",
    )
