"""Numbers tables and figures in the order shown, and resolves the text's references to them."""

import re
from collections.abc import Mapping

from jinja2 import Environment
from markupsafe import Markup

from ..exhibits.parts import Figure, Table


class Numbering:
    """A summary refers to the `full` report for what it does not show itself."""

    def __init__(
        self, environment: Environment, by_name: Mapping[str, Figure | Table], full: "Numbering | None" = None
    ) -> None:
        self.environment, self.by_name, self.full = environment, dict(by_name), full
        self.labels: dict[str, str] = {}

    def has(self, name: str) -> bool:
        return name in self.by_name

    def number(self, name: str) -> str:
        kind = type(self.by_name[name]).__name__
        count = sum(label.startswith(kind) for label in self.labels.values())
        return self.labels.setdefault(name, f"{kind}\N{NO-BREAK SPACE}{count + 1}")

    def _anchor(self, name: str) -> str:
        return self.labels[name].lower().replace("\N{NO-BREAK SPACE}", "-")

    def show(self, name: str) -> Markup:
        """Each exhibit appears once. A picture's place is marked, to be filled for print or for the screen."""
        if name in self.labels or not (exhibit := self.by_name.get(name)):
            return Markup()
        label, template = self.number(name), self.environment.get_template(f"{type(exhibit).__name__.lower()}.html")
        picture = Markup(f"<picture {list(self.by_name).index(name)}>")
        return Markup(template.render(exhibit=exhibit, label=label, anchor=self._anchor(name), picture=picture))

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
            if name in self.labels:
                return f'<a href="#{self._anchor(name)}">{self.labels[name]}</a>'
            return (
                f"{self.full.labels[name]} of the full report"
                if self.full and name in self.full.labels
                else "not shown"
            )

        return re.sub(r"<ref (\d+)>", link, html)
