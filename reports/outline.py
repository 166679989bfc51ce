"""The chapters of the full report, and how their sections are found.

A section is a module in a folder of `chapters` that defines `SECTION`, an `Entry`.
"""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Literal

from codend.analysis.schema.population import PopulationSummary

from .exhibits.parts import Section
from .model_description import ModelDescription
from .results import Results


@dataclass(frozen=True)
class Chapter:
    name: str  # that of the author's file
    title: str
    kind: Literal["front", "numbered", "back", "appendix"] = "numbered"


CHAPTERS = (
    Chapter("summary", "Executive summary", "front"),
    Chapter("special_comments", "Special comments", "front"),
    Chapter("terms_of_reference", "Terms of reference", "front"),
    Chapter("introduction", "Introduction"),
    Chapter("catch", "Catch"),
    Chapter("surveys", "Surveys"),
    Chapter("biology", "Biology and stock structure"),
    Chapter("consumption", "Consumption by predators"),
    Chapter("model", "Model and diagnostics"),
    Chapter("reference_points", "Reference points"),
    Chapter("status", "Status"),
    Chapter("projections", "Projections and catch advice"),
    Chapter("uncertainties", "Uncertainties"),
    Chapter("research", "Research recommendations"),
    Chapter("references", "References", "back"),
    Chapter("survey_tables", "Survey estimates", "appendix"),
    Chapter("model_tables", "Model estimates", "appendix"),
    Chapter("review", "Model diagnostics for review", "appendix"),
    Chapter("provenance", "Data quality and provenance", "appendix"),
)
CHAPTER_NAMES = tuple(chapter.name for chapter in CHAPTERS)


@dataclass(frozen=True)
class Entry:
    """Where a section goes, and how it is made."""

    chapter: str
    position: int  # the lowest comes first in its chapter
    build: Callable[[Results], Section | None]  # None where the results hold nothing for it
    works: Mapping[str, str] = field(default_factory=dict)  # that it cites, beyond the shared bibliography
    model: ModelDescription | None = None  # a population model is also in the sections that list them all

    def __post_init__(self) -> None:
        if self.chapter not in CHAPTER_NAMES:
            raise ValueError(f"There is no chapter {self.chapter}. The chapters are: {', '.join(CHAPTER_NAMES)}.")


@cache
def entries() -> tuple[Entry, ...]:
    """Every section in the report's order. This imports them all, so no section may call it as it is imported."""
    paths = sorted((Path(__file__).parent / "chapters").glob("*/[a-z]*.py"))
    modules = [importlib.import_module(f".chapters.{path.parent.name}.{path.stem}", __package__) for path in paths]
    found: list[Entry] = [module.SECTION for module in modules if hasattr(module, "SECTION")]
    return tuple(sorted(found, key=lambda entry: (CHAPTER_NAMES.index(entry.chapter), entry.position)))


def fitted_models(results: Results) -> list[tuple[ModelDescription, PopulationSummary]]:
    """The population models in the results, each with its fit, in the order of their sections."""
    models = [entry.model for entry in entries() if entry.model]
    return [(model, results.population_fit(model.name)) for model in models if model.name in results.methods]


def title_of(method: str) -> str:
    """Status may rest on a model that has no section."""
    titles = {entry.model.name: entry.model.title for entry in entries() if entry.model}
    return titles.get(method, f"the {method.replace('_', ' ')} model")
