"""Decides which input tables and agency layouts a sheet goes to, and in what shape."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from ..columns import Column, plain_name
from ..findings import Finding, InputError, did_you_mean
from ..input_tables import INPUT_TABLES, SCREENED_TABLES, Table
from ..layouts import LAYOUTS
from ..layouts.layout import Layout
from ..mapping.cells import is_named
from ..mapping.reshape import Reshaped, reshaped
from ..mapping.rules import TableMapping
from ..readers.headers import has_required, unused_columns
from ..readers.sheet import Sheet
from .raw_tables import TABLES, spellings


@dataclass(frozen=True)
class Route:
    """To one input table, or else to layouts."""

    sheet: Sheet
    table: Table | None = None
    layouts: Sequence[Layout] = ()
    steps: Sequence[tuple[TableMapping, Reshaped]] = ()

    @property
    def title(self) -> str:
        return self.table.name if self.table else ", ".join(layout.title for layout in self.layouts)

    @property
    def feeds(self) -> set[str]:
        """A layout that fills no table lists a survey's cruises, or the like, for its tows."""
        if self.table:
            return {self.table.name}
        return {table for layout in self.layouts for table in (*layout.fills, *layout.fallbacks)} or {"survey_tows"}

    @property
    def is_screened(self) -> bool:
        """Whether it has rows only for tables whose bad cells dbt judges."""
        return self.feeds <= SCREENED_TABLES and all(layout.fills or layout.fallbacks for layout in self.layouts)


def table_named(titles: Iterable[str]) -> Table | None:
    """The table whose name a title starts with: survey_tows_2019 is survey_tows."""
    for title in map(plain_name, titles):
        for name in sorted(TABLES, key=len, reverse=True):
            if title.startswith(name) and not title[len(name) : len(name) + 1].isalpha():
                return TABLES[name]
    return None


def _layouts_of(sheet: Sheet) -> list[Layout]:
    return [layout for layout in LAYOUTS if layout.recognises(sheet)]


def _columns_of(layouts: Iterable[Layout]) -> list[Column]:
    return [column for layout in layouts for column in layout.columns]


def mapped(sheet: Sheet, mapping: TableMapping) -> Route:
    table = TABLES[mapping.table]
    result = reshaped(sheet, mapping, spellings(table.columns))
    return Route(result.sheet, table, steps=[(mapping, result)])


def _suits_layouts(route: Route) -> bool:
    """Whether a mapping leaves a file in an agency's layout, and speaks of that layout's columns alone."""
    ((mapping, _),) = route.steps
    if has_required(route.sheet, TABLES[mapping.table].columns) or not (layouts := _layouts_of(route.sheet)):
        return False
    known = spellings(_columns_of(layouts))
    if not known.issuperset(map(plain_name, [*mapping.made_names, *mapping.values])):
        return False
    if strange := [name for name in mapping.codes if name not in known or name not in route.sheet.plain_header]:
        listed = ", ".join(name for name in route.sheet.plain_header if name in known)
        problem = (
            f"{mapping.key}.codes names the column {strange[0]}, but the file is read as {layouts[0].title}, "
            f"whose codes go by its own columns: {listed}."
        )
        raise InputError(Finding(problem, route.sheet.name, route.sheet.header_row))
    return True


def _is_for_another_layout(sheet: Sheet, mapping: TableMapping) -> bool:
    """Codes of species pass over the hauls that one download holds beside its catches."""
    names = set(map(plain_name, [*mapping.codes, *mapping.keep, *mapping.drop]))
    if not names or mapping.made_names or mapping.values or not names.isdisjoint(sheet.plain_header):
        return False
    of_layouts = spellings(_columns_of(LAYOUTS)) - spellings(TABLES[mapping.table].columns)
    return names <= of_layouts and bool(_layouts_of(sheet))


def _refuse_layout_names(sheet: Sheet, mapping: TableMapping) -> None:
    """codend.yml lets a layout's columns pass, since it cannot know the file's layout. Here they would do nothing."""
    known = spellings(TABLES[mapping.table].columns)
    for name in [*mapping.made_names, *mapping.codes, *mapping.values]:
        if plain_name(name) not in known:
            problem = f"{mapping.key} reads it as {mapping.table}, which has no column {name}."
            raise InputError(Finding(problem + did_you_mean(name, known, 0.4), sheet.name))


def _refuse_overlaps(sheet: Sheet, mappings: Sequence[TableMapping]) -> None:
    """Blocks that share a file on purpose name it alike."""
    for one, other in combinations(mappings, 2):
        if one.table == other.table and one.patterns != other.patterns:
            patterns = " and as ".join(", ".join(each.patterns) for each in (one, other))
            problem = f"{one.key} would load it twice, as {patterns}. Narrow their files, or write them alike."
            raise InputError(Finding(problem, sheet.name))


def _claimed_routes(sheet: Sheet, mappings: Sequence[TableMapping]) -> list[Route]:
    """Each mapping feeds its table. Those that suit a layout are applied one after another, as the file loads once."""
    routes: list[Route] = []
    steps: list[tuple[TableMapping, Reshaped]] = []
    for mapping in mappings:
        route = mapped(sheet, mapping)
        if _suits_layouts(route):
            steps += mapped(steps[-1][1].sheet, mapping).steps if steps else route.steps
        else:
            _refuse_layout_names(sheet, mapping)
            routes.append(route)
    if steps:
        last = steps[-1][1].sheet
        routes.append(Route(last, layouts=_layouts_of(last), steps=steps))
    return routes


def routes_of(sheet: Sheet, mappings: Sequence[TableMapping], selected_for: Collection[str] = ()) -> list[Route]:
    """`selected_for` has the tables that SQL makes from the sheet, which it does not feed by its name or header too."""
    named = [mapping for mapping in mappings if is_named(sheet, mapping.patterns)]
    if claims := [mapping for mapping in named if not _is_for_another_layout(sheet, mapping)]:
        _refuse_overlaps(sheet, claims)
        return _claimed_routes(sheet, claims)
    table, layouts = table_named(sheet.titles), _layouts_of(sheet)
    if layouts and not (table and has_required(sheet, table.columns)):
        others = [layout for layout in layouts if {*layout.fills, *layout.fallbacks}.isdisjoint(selected_for)]
        return [Route(sheet, layouts=others)] if others else []
    if table is None or table.name in selected_for:
        return []
    own = [mapping for mapping in mappings if mapping.table == table.name and not (mapping.patterns or layouts)]
    return [mapped(sheet, mapping) for mapping in own] or [Route(sheet, table)]


def unused(sheet: Sheet, routes: Sequence[Route]) -> list[Finding]:
    """A warning for each column that none of the routes reads. Agencies' layouts have many, and draw none."""
    used: set[int] = set()
    columns: list[Column] = []
    for route in routes:
        if route.table is None:
            return []
        known = spellings(route.table.columns)
        used |= {at for at, name in enumerate(route.sheet.plain_header) if name in known}
        used = used.union(*(result.used for _, result in route.steps))
        columns += route.table.columns
    header = tuple("" if at in used else name for at, name in enumerate(sheet.header))
    return unused_columns(replace(sheet, header=header), columns)


def unrecognised(sheet: Sheet) -> Finding:
    fits = [table.name for table in INPUT_TABLES if has_required(sheet, table.columns)]
    hint = did_you_mean(plain_name(sheet.titles[-1]), TABLES, 0.75)
    if fits:
        hint = f" Its columns fit {' or '.join(fits)}: start its name with that to load it."
    problem = f"the file is not read: neither its name nor its header is that of an input table.{hint}"
    return Finding(problem, sheet.name, check="unread files")
