"""The delay-difference model."""

from codend.analysis.methods.delay_difference.schema import DelayDifferenceSummary

from ...exhibits.parts import Section
from ...model_description import ModelDescription
from ...outline import Entry
from ...results import Results
from ..population_model.estimates import surplus_production
from ..population_model.section import model_section

MODEL = ModelDescription("delay_difference", "the delay-difference model")


def build(results: Results) -> Section | None:
    if (fit := results.method("delay_difference", DelayDifferenceSummary)) is None:
        return None
    values = {"with_priors": [row for row in fit["catchability"] if "prior_mean" in row]}
    return model_section(results, MODEL, fit, values, [surplus_production(results, MODEL, "Fox curve")])


SECTION = Entry("model", 30, build, model=MODEL)
