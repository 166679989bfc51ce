"""Numbers tables, figures and equations in the order shown, and resolves the text's references to them."""

import re
from collections.abc import Collection, Mapping
from typing import TypeAlias

from jinja2 import Environment
from markupsafe import Markup, escape

from ..exhibits.parts import Figure, Table
from ..exhibits.picture import Picture
from .omissions import OMITTED

Exhibit: TypeAlias = Figure | Picture | Table


def kind_of(exhibit: Exhibit) -> str:
    return "table" if isinstance(exhibit, Table) else "figure"


class Numbering:
    """A summary refers to the `full` report for what it does not show itself.

    The author places the `moved` exhibits, so our templates do not.
    """

    def __init__(
        self,
        environment: Environment,
        by_name: Mapping[str, Exhibit],
        full: "Numbering | None" = None,
        moved: Collection[str] = (),
        left_out: Collection[str] = (),
    ) -> None:
        self.environment, self.by_name, self.full = environment, dict(by_name), full
        self.moved, self.left_out = moved, left_out
        self.labels: dict[str, str] = {}
        self.parts: dict[str, tuple[str, str]] = {}  # the anchor and label of each chapter and equation

    def has(self, name: str) -> bool:
        """Also if it is left out, since our templates ask this before they state a finding."""
        return name in self.by_name

    def shows(self, *names: str) -> bool:
        """Whether `show` would give any of them."""
        return any(self.has(name) and name not in (*self.moved, *self.left_out, *self.labels) for name in names)

    def number(self, name: str) -> str:
        kind = kind_of(self.by_name[name]).title()
        count = sum(label.startswith(kind) for label in self.labels.values())
        return self.labels.setdefault(name, f"{kind}\N{NO-BREAK SPACE}{count + 1}")

    def number_equation(self, name: str) -> int:
        number = 1 + sum(part.startswith("equation.") for part in self.parts)
        self.parts[f"equation.{name}"] = (f"equation-{number}", f"Equation\N{NO-BREAK SPACE}{number}")
        return number

    def _anchor(self, name: str) -> str:
        return self.labels[name].lower().replace("\N{NO-BREAK SPACE}", "-")

    def show(self, name: str) -> Markup:
        """Each exhibit appears once."""
        return self.place(name) if self.shows(name) else Markup()

    def place(self, name: str) -> Markup:
        """A drawing's place is marked, to be filled for print or for the screen."""
        exhibit, label = self.by_name[name], self.number(name)
        own = exhibit if isinstance(exhibit, Picture) else None
        picture = own.url if own else Markup(f"<picture {list(self.by_name).index(name)}>")
        values = dict(exhibit=exhibit, label=label, anchor=self._anchor(name), picture=picture, width=own and own.width)
        return Markup(self.environment.get_template(f"{kind_of(exhibit)}.html").render(values))

    def refer(self, name: str) -> Markup:
        """A placeholder, since the exhibit may come later. Users' text is escaped and cannot forge one."""
        if name not in self.left_out and name not in self.by_name:
            raise ValueError(f"this report has no figure or table named {name}")
        return Markup(OMITTED if name in self.left_out else f"<ref {list(self.by_name).index(name)}>")

    def refer_to_part(self, name: str) -> Markup:
        return Markup("<part {}>").format(name)

    def see(self, *names: str) -> Markup:
        """References in brackets to those of the exhibits that exist."""
        links = Markup(", ").join(self.refer(name) for name in names if self.has(name) and name not in self.left_out)
        return Markup(" ({})").format(links) if links else links

    def _target(self, kind: str, key: str) -> tuple[str, str] | None:
        if kind == "part":
            return self.parts.get(key)
        name = list(self.by_name)[int(key)]
        return (self._anchor(name), self.labels[name]) if name in self.labels else None

    def resolve(self, html: str) -> str:
        def link(match: re.Match[str]) -> str:
            if target := self._target(match[1], match[2]):
                return f'<a href="#{target[0]}">{escape(target[1])}</a>'
            elsewhere = self.full and self.full._target(match[1], match[2])
            return f"{escape(elsewhere[1])} of the full report" if elsewhere else "not shown"

        return re.sub(r"<(ref|part) ([\w.]+)>", link, html)
