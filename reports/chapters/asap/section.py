"""ASAP, the statistical catch-at-age model."""

from codend.analysis.methods.asap.schema import AsapSummary

from ...exhibits.parts import Section
from ...model_description import ModelDescription
from ...outline import Entry
from ...results import Results
from ..population_model.section import model_section

MODEL = ModelDescription("asap", "ASAP", index_unit="its own units", points_template="asap_points.html")
WORKS = {
    "Legault and Restrepo 1998": (
        "Legault CM, Restrepo VR. 1998. A flexible forward age-structured assessment program. ICCAT Collective Volume "
        "of Scientific Papers 49(2): 246–253."
    ),
}


def build(results: Results) -> Section | None:
    if (fit := results.method("asap", AsapSummary)) is None:
        return None
    curve = fit["stock_recruit"]
    mortality = fit["settings"]["natural_mortality"]
    values = {
        "file": results.file["name"] if results.file and results.file["method"] == "asap" else fit["settings"]["file"],
        "survey_count": sum(row["kind"] == "index" for row in fit["rmse"]),
        "natural_mortality": [str(rate) for rate in mortality] if isinstance(mortality, list) else [],
        "is_mortality_by_year": mortality == "by_year",
        "has_constant_recruitment": curve["steepness"] == 1 and not curve["steepness_is_estimated"],
        "is_f_of_ages": fit["f_basis"].startswith("age"),
    }
    return model_section(results, MODEL, fit, values)


SECTION = Entry("model", 10, build, WORKS, MODEL)
