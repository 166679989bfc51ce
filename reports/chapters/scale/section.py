"""SCALE, the statistical catch-at-length model."""

from codend.analysis.methods.scale.schema import ScaleSummary

from ...exhibits.parts import Section
from ...model_description import ModelDescription
from ...outline import Entry
from ...results import Results
from ..population_model.section import model_section

MODEL = ModelDescription("scale", "SCALE", size_label="Length (cm)", index_unit="its own units")


def build(results: Results) -> Section | None:
    if (fit := results.method("scale", ScaleSummary)) is None:
        return None
    return model_section(results, MODEL, fit)


SECTION = Entry("model", 20, build, model=MODEL)
