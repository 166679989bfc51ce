"""The Bayesian surplus production model: priors against posteriors, mixing and hindcasts."""

from codend.analysis.methods.production.schema import Mixed, ProductionSummary

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...model_description import ModelDescription
from ...outline import Entry
from ...quantities import series_of
from ...results import Results, groups_of
from ..population_model.estimates import surplus_production
from ..population_model.section import model_section

MODEL = ModelDescription(
    "production",
    "the production model",
    points_spread="posterior medians and sds",
    points_template="production_points.html",
)
WORKS = {
    "Bousquet et al. 2008": (
        "Bousquet N, Duchesne T, Rivest L-P. 2008. Redefining the maximum sustainable yield for the Schaefer "
        "population model including multiplicative environmental noise. Journal of Theoretical Biology 254: 65–75."
    ),
    "Cook 2013": (
        "Cook AM. 2013. Bayesian state space biomass dynamic modelling and assessment of 4VWX silver hake 1993–2012. "
        "DFO Canadian Science Advisory Secretariat Research Document 2013/009."
    ),
    "Meyer and Millar 1999": (
        "Meyer R, Millar RB. 1999. BUGS in Bayesian stock assessments. Canadian Journal of Fisheries and Aquatic "
        "Sciences 56: 1078–1087."
    ),
}


def _name(results: Results, parameter: str, unit: str) -> str:
    kind, _, index = parameter.rstrip("]").partition("[")
    names = {
        "r": "r (per year)",
        "k": f"K ({unit})",
        "q": f"q (index per {unit})",
        "process_sd": "Process sd (log)",
        "observation_sd": "Observation sd (log)",
    }
    return names[kind] + f", {results.labels.name(index)}" * bool(index)


def _parameters(results: Results, fit: ProductionSummary) -> Table:
    def spread(median: float, lower: float, upper: float) -> list[str]:
        return [words.significant(median), words.interval(lower, upper)]

    rows = [
        [
            _name(results, name, fit["units"]["biomass"]),
            *spread(row["prior_median"], row["prior_lower"], row["prior_upper"]),
            *spread(row["value"], row["lower"], row["upper"]),
        ]
        for name, row in fit["posterior"].items()
    ]
    header = ["Parameter", "Prior median", "Prior 90%", "Posterior median", "Posterior 90%"]
    return Table("production_parameters", "Priors and posteriors.", header, rows, source="production_parameters")


def _r_distributions(fit: ProductionSummary) -> Table | None:
    if not (found := fit.get("r_distributions")):
        return None
    least = min(row["negative_log_likelihood"] for row in found)
    rows = [
        [
            words.capital(row["distribution"]) + " (used)" * row["is_used"],
            words.significant(row["mean"]),
            words.significant(row["sd"]),
            words.fixed(row["negative_log_likelihood"] - least, 1),
        ]
        for row in found
    ]
    header = ["Distribution", "Mean (per year)", "Sd (per year)", "Negative log-likelihood above the best"]
    caption = "Distributions fitted to the draws of r from life history."
    used = [at for at, row in enumerate(found) if row["is_used"]]
    return Table("production_r", caption, header, rows, strong_rows=used, source="production")


def _mixing(results: Results, fit: ProductionSummary) -> Table:
    """Stored results may lack the folded and tail figures. Their `r_hat` is that of the bulk."""
    unit = fit["units"]["biomass"]
    rows: dict[str, Mixed] = {_name(results, name, unit): row for name, row in fit["posterior"].items()}
    rows["Worst, with the states"] = fit
    columns = {
        "Quantity": list(rows),
        "R-hat": [words.fixed(row.get("bulk_r_hat", row["r_hat"]), 3) for row in rows.values()],
        "Folded R-hat": [words.fixed(row.get("folded_r_hat"), 3) for row in rows.values()],
        "Effective size": [words.fixed(row["effective_size"], 0) for row in rows.values()],
        "In the tails": [words.fixed(row.get("tail_effective_size"), 0) for row in rows.values()],
    }
    caption = (
        "Mixing of the chains. R-hat compares their locations and folded R-hat their spreads. The size in the tails is "
        "for the 5% and 95% quantiles."
    )
    return Table.of_columns("production_mixing", caption, columns, source="production_parameters")


def _densities(results: Results, fit: ProductionSummary) -> Figure:
    groups = groups_of(results.table("production_densities"), "parameter", sort=False)[:12]
    canvas, axes = plotting.grid(1.8, len(groups), 3)
    for panel, (name, bins) in zip(axes, groups, strict=True):
        edges = [*bins["lower"], bins["upper"].iloc[-1]]
        panel.stairs(100 * bins["posterior"], edges, fill=True, color=plotting.SKY, label="Posterior")
        panel.plot((bins["lower"] * bins["upper"]) ** 0.5, 100 * bins["prior"], label="Prior", **plotting.THRESHOLD)
        panel.set(xlabel=_name(results, str(name), results.catch_unit), ylabel="Draws (%)")
        plotting.log_axis(panel, "x", few=True)
    plotting.shared_legend(canvas, axes[0])
    moves = [
        f"{name} from {words.significant(fit['posterior'][name]['prior_median'])} to "
        f"{words.significant(fit['posterior'][name]['value'])}"
        for name in ("r", "k")
    ]
    return Figure(
        "production_priors",
        "Priors against posteriors, on logarithmic scales.",
        f"The data move the median of {words.listing(moves)}.",
        plotting.drawn(canvas),
        "production_densities",
    )


def _hindcast(results: Results, fit: ProductionSummary) -> Figure | None:
    if not results.has("production_hindcast"):
        return None
    rows = results.table("production_hindcast").drop_duplicates(["year", "years_ahead"])
    canvas, (axes,) = plotting.panels(2.4)
    axes.plot(series_of(fit, "biomass"), label="Full fit", **plotting.TREND)
    for at, (ahead, own) in enumerate(groups_of(rows, "years_ahead"), start=1):
        style = plotting.series_style(at) | {"linestyle": "none", "markersize": 4.5}
        axes.vlines(own["year"] + 0.15 * at, own["lower"], own["upper"], style["color"], linewidth=0.7)
        axes.plot(own["year"] + 0.15 * at, own["biomass"], label=f"Forecast, year {ahead!s}", **style)
    plotting.year_axis(axes, results.table("production_estimates")["year"])
    axes.set(ylabel=f"Biomass ({results.catch_unit})", ylim=(0, None))
    plotting.legend_above(axes)
    alt = f"{words.percent(fit['hindcast'][0]['covered'])} of the one-year intervals hold the full fit’s biomass."
    return Figure(
        "production_hindcast",
        "Hindcasts from the peels, given the catches, with 90% intervals.",
        alt,
        plotting.drawn(canvas),
        "production_hindcast",
    )


def build(results: Results) -> Section | None:
    if (fit := results.method("production", ProductionSummary)) is None:
        return None
    exhibits: list[Figure | Table | None] = [
        _parameters(results, fit),
        _r_distributions(fit),
        _mixing(results, fit),
        _densities(results, fit),
        _hindcast(results, fit),
        surplus_production(results, MODEL, "Schaefer curve"),
    ]
    values = {"scored_hindcasts": [row for row in fit["hindcast"] if row["mase"] is not None]}
    return model_section(results, MODEL, fit, values, exhibits)


SECTION = Entry("model", 40, build, WORKS, MODEL)
