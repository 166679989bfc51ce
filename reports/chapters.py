"""The chapters of the full report, in order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from codend.reports.exhibits import Section
from codend.reports.results import MODELS, Results
from codend.reports.sections import (
    aim,
    biology,
    catch,
    catch_composition,
    composition,
    consumption,
    discards,
    earlier,
    environment,
    landings,
    maps,
    model,
    mortality,
    per_recruit,
    projections,
    provenance,
    reference_points,
    simple_methods,
    species_split,
    status,
    survey_tables,
    surveys,
    trends,
    uncertainties,
)


@dataclass(frozen=True)
class Chapter:
    name: str  # that of the author's file
    title: str
    builders: Sequence[Callable[[Results], Section | None]] = ()
    kind: str = "numbered"


CHAPTERS = (
    Chapter("summary", "Executive summary", [status.build], "front"),
    Chapter("special_comments", "Special comments", kind="front"),
    Chapter(
        "catch", "Catch", [catch.build, landings.build, discards.build, species_split.build, catch_composition.build]
    ),
    Chapter("surveys", "Surveys", [surveys.build, maps.build, composition.build, mortality.build]),
    Chapter("biology", "Biology and stock structure", [biology.build, environment.build]),
    Chapter("consumption", "Consumption by predators", [consumption.build]),
    Chapter(
        "model",
        "Model and diagnostics",
        [
            *(partial(model.build, name) for name in MODELS),
            simple_methods.envelope,
            simple_methods.vpa,
            aim.build,
            simple_methods.ismooth,
        ],
    ),
    Chapter("reference_points", "Reference points", [reference_points.build, per_recruit.build]),
    Chapter("status", "Status", [trends.build, earlier.build]),
    Chapter("projections", "Projections and catch advice", [projections.build]),
    Chapter("uncertainties", "Uncertainties", [uncertainties.build]),
    Chapter("research", "Research recommendations"),
    Chapter("references", "References", kind="back"),
    Chapter("survey_tables", "Survey estimates", [survey_tables.build], "appendix"),
    Chapter("model_tables", "Model estimates", [model.appendix], "appendix"),
    Chapter("provenance", "Data quality and provenance", [provenance.build], "appendix"),
)
