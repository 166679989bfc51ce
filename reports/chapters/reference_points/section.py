"""The reference points in use, those they replace, and those that each model offers."""

from typing import Literal

from codend.analysis.schema.status import Status

from ... import words
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry, fitted_models
from ...quantities import Basis, has_constant_recruitment, reference_name
from ...results import Results
from ..status.printed import printed_status
from . import candidates

FINDINGS = {True: "Yes", False: "No", None: "Unknown"}


def _how_set(results: Results, status: Status, key: str, quantity: str) -> str:
    rule, years = status["settings"][key], status.get("years_used", {}).get(key)
    if rule is None or (rule.get("fraction_of_target") and not status["settings"]["biomass_target"]):
        return "Not defined"
    if rule.get("value") is not None:
        return "Given in the settings"
    if rule.get("fraction_of_target") is not None:
        return f"{100 * rule['fraction_of_target']:g}% of the biomass target"
    if name := status.get("references", {}).get(key):
        if name == "equilibrium":
            return "Long-run median at the F threshold"
        return ("" if key == "f_threshold" else "Equilibrium at ") + reference_name(
            results.population_fit(str(status["method"])), name
        )
    period = f", {words.span(years)}" if years else ", which the data do not give"
    if rule.get("method") or rule.get("reference"):
        return f"Replacement F from AIM{period}" if rule["method"] == "aim" else "From the model, which gives none"
    if rule.get("percentile") is not None:
        return f"{words.ordinal(rule['percentile'])} percentile of {quantity}{period}"
    return f"Mean of {quantity}{period}"


def _rows(results: Results, status: Status, basis: Basis) -> list[list[str]]:
    is_model, biomass = bool(status.get("method")), "the index" if status["index"] else basis.biomass
    points: tuple[tuple[Literal["biomass_target", "biomass_threshold", "f_threshold"], str, str, str], ...] = (
        ("biomass_target", "Biomass target", basis.biomass_unit, biomass),
        ("biomass_threshold", "Biomass threshold", basis.biomass_unit, biomass),
        ("f_threshold", "F threshold", basis.f_unit, basis.f),
    )
    printed = printed_status(results, status)
    rows = [
        [name, printed[key], unit, _how_set(results, status, key, quantity)] for key, name, unit, quantity in points
    ]
    if second := status.get("also_below"):
        rows.append(
            [
                "Second threshold",
                words.number(second["threshold"]),
                "",
                f"Index {results.labels.name(second['index'])} must be below it too",
            ]
        )
    ofl = (
        f"Median catch at the F threshold in {status.get('ofl_year', 'the next year')}"
        if is_model
        else "F threshold × current biomass index"
    )
    msy = "Long-run yield at the F threshold" if is_model else "F threshold × biomass target"
    return [
        *rows,
        ["MSY proxy", printed["msy_mt"], basis.catch_unit, msy],
        ["Overfishing limit (OFL)", printed["ofl_mt"], basis.catch_unit, ofl],
    ]


def _old_and_new(results: Results, status: Status, basis: Basis, old_status: Status, old_basis: Basis) -> Table:
    def cells(status: Status, of: Basis) -> dict[str, str]:
        found = {
            name: words.MISSING
            if value == words.MISSING
            else words.joined([value, f" {unit}: ", how[0].lower() + how[1:] if how[1].islower() else how])
            for name, value, unit, how in _rows(results, status, of)
        }
        return (
            {"Rests on": words.capital(of.source)}
            | found
            | {"Overfished": FINDINGS[status["overfished"]], "Overfishing": FINDINGS[status["overfishing"]]}
        )

    old, new = cells(old_status, old_basis), cells(status, basis)
    rows = [[name, old.get(name, words.MISSING), new.get(name, words.MISSING)] for name in old | new]
    return Table(
        "old_and_new",
        "Old and new reference points, both applied to the present data.",
        ["Quantity", "Old", "New"],
        rows,
        (1, 2),
        source="status",
    )


def build(results: Results) -> Section | None:
    old_status = results.summary.get("previous_status")
    basis, old_basis = Basis.of(results, results.status), Basis.of(results, old_status)
    models = [(model, fit) for model, fit in fitted_models(results) if fit.get("reference_points")]
    exhibits: list[Figure | Table | None] = []
    if basis:
        header, caption = ["Quantity", "Value", "Unit", "Basis"], "Reference points and catch limit."
        exhibits.append(
            Table("reference_points", caption, header, _rows(results, results.status, basis), (2, 3), source="status")
        )
    if basis and old_status and old_basis:
        exhibits.append(_old_and_new(results, results.status, basis, old_status, old_basis))
    listed = []
    for model, fit in models:
        table = candidates.points_table(results, model, fit)
        exhibits += [table, candidates.per_recruit_figure(results, model, fit)]
        if table:
            listed.append((model, fit))
    values = {
        "basis": basis,
        "listed": listed,
        "models": [model.name for model, _ in models],
        "without_msy": [model.name for model, fit in models if has_constant_recruitment(fit)],
    }
    return Section("reference_points.html", values, exhibits) if exhibits else None


SECTION = Entry("reference_points", 10, build)
