"""The chapters of the full report, in order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from .chapters.aim import section as aim
from .chapters.biology import environment
from .chapters.biology import life_history as biology
from .chapters.catch import composition as catch_composition
from .chapters.catch import discards, landings, species_split
from .chapters.catch import totals as catch
from .chapters.consumption import section as consumption
from .chapters.envelope import section as envelope
from .chapters.ismooth import section as ismooth
from .chapters.per_recruit import section as per_recruit
from .chapters.population_model import section as model
from .chapters.projections import section as projections
from .chapters.provenance import section as provenance
from .chapters.reference_points import section as reference_points
from .chapters.status import archives as earlier
from .chapters.status import trends
from .chapters.summary import state as status
from .chapters.surveys import appendix as survey_tables
from .chapters.surveys import composition, maps, mortality
from .chapters.surveys import indices as surveys
from .chapters.uncertainties import section as uncertainties
from .chapters.vpa import section as vpa
from .exhibits.parts import Section
from .results import MODELS, Results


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
            envelope.build,
            vpa.build,
            aim.build,
            ismooth.build,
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
