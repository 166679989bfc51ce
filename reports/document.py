"""Assembles the sections into one self-contained HTML document."""

import base64
import re
from collections.abc import Iterable
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from codend.reports import plotting, words
from codend.reports.bibliography import WORKS
from codend.reports.exhibits import Figure, Section, Table
from codend.reports.results import Results
from codend.reports.sections import (
    aim,
    biology,
    catch,
    catch_composition,
    composition,
    consumption,
    data_quality,
    discards,
    environment,
    landings,
    mortality,
    species_split,
    status,
    survey_tables,
    surveys,
)

TEMPLATES = Path(__file__).parent / "templates"
BODY = (
    status.build,
    catch.build,
    landings.build,
    discards.build,
    species_split.build,
    catch_composition.build,
    surveys.build,
    composition.build,
    mortality.build,
    biology.build,
    environment.build,
    consumption.build,
    aim.build,
)
APPENDICES = (data_quality.build, survey_tables.build)
FILTERS = ("capital", "counted", "dashed", "fixed", "listing", "number", "percent", "probability", "span")


def _data_url(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


class _Exhibits:
    """Numbers tables and figures in the order shown, and resolves the text's references to them."""

    def __init__(self, environment: Environment, sections: Iterable[Section]) -> None:
        self.environment = environment
        self.by_name = {each.name: each for section in sections for each in section.exhibits if each}
        self.shown: dict[type, list[str]] = {Figure: [], Table: []}

    def has(self, name: str) -> bool:
        return name in self.by_name

    def _label(self, name: str) -> str:
        kind = type(self.by_name[name])
        return f"{kind.__name__}\N{NO-BREAK SPACE}{self.shown[kind].index(name) + 1}"

    def _anchor(self, name: str) -> str:
        return self._label(name).lower().replace("\N{NO-BREAK SPACE}", "-")

    def show(self, name: str) -> Markup:
        if not (exhibit := self.by_name.get(name)):
            return Markup()
        self.shown[type(exhibit)].append(name)
        template = self.environment.get_template(f"{type(exhibit).__name__.lower()}.html")
        return Markup(template.render(exhibit=exhibit, label=self._label(name), anchor=self._anchor(name)))

    def refer(self, name: str) -> Markup:
        """A placeholder, since the exhibit may come later. Users' text is escaped and cannot forge one."""
        return Markup(f"<ref {list(self.by_name).index(name)}>")

    def see(self, *names: str) -> Markup:
        """References in brackets to those of the exhibits that exist."""
        links = Markup(", ").join(self.refer(name) for name in names if self.has(name))
        return Markup(" ({})").format(links) if links else links

    def resolve(self, html: str) -> str:
        def link(match: re.Match[str]) -> str:
            name = list(self.by_name)[int(match[1])]
            return f'<a href="#{self._anchor(name)}">{self._label(name)}</a>'

        return re.sub(r"<ref (\d+)>", link, html)


def compose(results: Results) -> str:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=False,
        lstrip_blocks=True,
    )
    environment.filters |= {name: getattr(words, name) for name in FILTERS} | {"data_url": _data_url}
    with plotting.house_style():
        body, appendices = ([s for build in part if (s := build(results))] for part in (BODY, APPENDICES))
    exhibits = _Exhibits(environment, [*body, *appendices])
    cited: set[str] = set()

    def cite(work: str) -> str:
        cited.add(WORKS[work])
        return work

    environment.globals |= {
        "show": exhibits.show,
        "has": exhibits.has,
        "ref": exhibits.refer,
        "see": exhibits.see,
        "cite": cite,
    }

    def render(sections: list[Section]) -> list[Markup]:
        return [Markup(environment.get_template(each.template).render(each.values)) for each in sections]

    parts = {"body": render(body), "appendices": render(appendices)}
    page = environment.get_template("report.html")
    return exhibits.resolve(page.render(parts, summary=results.summary, references=sorted(cited)))
