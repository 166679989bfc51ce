"""The uncertainties that the results themselves show."""

from codend.analysis.methods.aim.schema import AimSummary
from codend.analysis.schema.population import PopulationSummary

from ... import words
from ...exhibits.parts import Section
from ...model_description import ModelDescription
from ...outline import Entry, fitted_models
from ...quantities import errors_of, measure_of, name_of
from ...results import Results


def _of_model(model: ModelDescription, fit: PopulationSummary) -> dict[str, object]:
    key = measure_of(fit)
    last, last_se = fit[key][-1], errors_of(fit, key)[-1]
    sensitivities = fit["sensitivities"]["runs"][1:] if fit["sensitivities"] else []
    comparable = [run for run in sensitivities if run["converged"] and run["last_year"] == fit["years"][-1]]
    ratios = [value / last for run in comparable if last and (value := run[key]) is not None]
    return {
        "name": model.name,
        "title": model.title,
        "fit": fit,
        "key": key,
        "measure": name_of(fit, key),
        "cv": last_se / last if last and last_se is not None else None,
        "ratios": ratios,
        "ratio_range": [min(ratios), max(ratios)] if len(ratios) > 1 else ratios,
        "failed": [item for item in fit["checklist"] if item["passed"] is False],
    }


def build(results: Results) -> Section | None:
    models = [_of_model(model, fit) for model, fit in fitted_models(results)]
    aim, status = results.method("aim", AimSummary), results.status
    has_any = models or aim or status.get("assumed_index_cv")
    is_p_exact = aim and aim["randomization_p"] >= words.SMALLEST_P  # or else it is printed as a bound
    values = {"models": models, "aim": aim, "status": status, "is_p_exact": is_p_exact}
    return Section("uncertainties.html", values) if has_any else None


SECTION = Entry("uncertainties", 10, build)
