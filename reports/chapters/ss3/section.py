"""Stock Synthesis: a finished run, or codend's fit of its input files."""

from codend.analysis.methods.ss3.schema import Ss3Summary

from ... import words
from ...exhibits.parts import Section
from ...model_description import ModelDescription
from ...outline import Entry
from ...results import Results
from ..population_model.fits import EXACT_SDS
from ..population_model.section import model_section
from . import figures

MODEL = ModelDescription(
    "ss3",
    "Stock Synthesis",
    size_labels={"length": "Length (cm)", "size": "Size (bin)"},
    index_unit="its own units",
    points_template="ss3_points.html",
    spawned="of the year in which it was spawned",
    hides_exact_catch=True,
    is_yield_landed=False,
)
WORKS = {
    "Methot and Wetzel 2013": (
        "Methot RD, Wetzel CR. 2013. Stock synthesis: a biological and statistical framework for fish stock assessment "
        "and fishery management. Fisheries Research 142: 86–99."
    ),
}


def _dimensions(fit: Ss3Summary) -> list[str]:
    sexes = "two sexes" if fit["sexes"] > 1 else "one sex"
    morphs = [words.counted(fit["morphs"], "growth morph")] * (fit["morphs"] > 1)
    return [words.counted(fit["areas"], "area"), words.counted(fit["seasons"], "season"), sexes, *morphs]


def build(results: Results) -> Section | None:
    if (fit := results.method("ss3", Ss3Summary)) is None:
        return None
    curves, by_sex = list(figures.selectivity(results)), list(figures.by_sex(results))
    own = [figures.ratios(results, fit), figures.apical_f(results)]
    later = [*by_sex, *figures.ages_at_length(results), *curves]
    values = {
        "file": results.file["name"] if results.file and results.file["method"] == "ss3" else fit["settings"]["file"],
        "dimensions": _dimensions(fit),
        "survey_count": sum(row["kind"] == "index" for row in fit["rmse"]),
        "has_exact_catch": any(row["kind"] == "catch" and (row["rmse"] or 0) < EXACT_SDS / 10 for row in fit["rmse"]),
        "has_lengths": any(row["kind"] == "length" for row in fit["francis"]),
    }
    return model_section(results, MODEL, fit, values, own, later)


SECTION = Entry("model", 15, build, WORKS, MODEL)
