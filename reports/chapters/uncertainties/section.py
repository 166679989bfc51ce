"""The uncertainties that the results themselves show."""

from ...exhibits.parts import Section
from ...quantities import NAMES, measure_of
from ...results import MODELS, Results


def build(results: Results) -> Section | None:
    models = []
    for name, title in MODELS.items():
        if fit := results.methods.get(name):
            key = measure_of(fit)
            runs = [row for row in (fit["sensitivities"] or {"runs": []})["runs"][1:] if row["converged"]]
            ratios = [row[key] / fit[key][-1] for row in runs if row["last_year"] == fit["years"][-1]]
            failed = [item for item in fit["checklist"] if item["passed"] is False]
            models.append(
                dict(name=name, title=title, fit=fit, key=key, measure=NAMES[key], ratios=ratios, failed=failed)
            )
    aim, status = results.methods.get("aim"), results.status
    has_any = models or aim or status.get("assumed_index_cv")
    return Section("uncertainties.html", {"models": models, "aim": aim, "status": status}) if has_any else None
