"""Matches a sheet's header to the columns that a table expects."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..columns import Column, Need
from ..findings import Finding, InputError, did_you_mean, nearest
from .sheet import Sheet, cell_column
from .units_row import IN_HEADERS, contradicts, unit_of


@dataclass(frozen=True)
class Match:
    """Where a column stands in the sheet, and the sizes of the unit it is in and the unit it should be in."""

    column: Column
    position: int
    header: str
    units: tuple[float, float]

    @property
    def cell(self) -> str:
        return cell_column(self.position)


def _names(sheet: Sheet, columns: Sequence[Column]) -> list[str]:
    """The plain header. A name that lacks its unit takes the one in the row under it."""
    names = sheet.plain_header
    known = {spelling for column in columns for spelling in column.spellings} if sheet.units else set()
    for at, (name, cell) in enumerate(zip(names, sheet.units, strict=False)):
        if name not in known and (unit := unit_of(cell)) in IN_HEADERS and f"{name}_{unit}" in known:
            names[at] = f"{name}_{unit}"
    return names


def _contradictions(sheet: Sheet, matches: Sequence[Match], names: Sequence[str]) -> list[str]:
    return [
        f"column {match.header} has {cell.strip()!r} in the row of units under it. Make its name and values agree."
        for match in matches
        for cell in sheet.units[match.position : match.position + 1]
        if contradicts(names[match.position], cell)
    ]


def has_required(sheet: Sheet, columns: Sequence[Column]) -> bool:
    header = set(_names(sheet, columns))
    return all(header & column.spellings.keys() for column in columns if column.need is not Need.OPTIONAL)


def _absent(column: Column, spare: Sequence[str]) -> str | None:
    """What is wrong with a column's being absent, if anything."""
    if odd := next(filter(column.in_unknown_unit, spare), None):
        return f"column {odd} has no unit that codend knows. Name it one of {', '.join(column.spellings)}."
    if column.need is Need.OPTIONAL:
        return None
    similar = nearest(column.name, spare)
    return f"column {column.name} is missing. " + (f"Is it {similar}? Rename it." if similar else "Add it.")


def match_header(sheet: Sheet, columns: Sequence[Column]) -> list[Match]:
    known = {spelling for column in columns for spelling in column.spellings}
    header = _names(sheet, columns)
    spare = [name for name in header if name not in known]
    matches, problems = [], []
    for column in columns:
        spellings = column.spellings
        found = [
            Match(column, position, sheet.header[position].strip(), spellings[name])
            for position, name in enumerate(header)
            if name in spellings
        ]
        if len(found) > 1:
            problems.append(f"columns {' and '.join(m.header for m in found)} both give {column.name}. Keep one.")
        elif not found and (problem := _absent(column, spare)):
            problems.append(problem)
        matches += found
    problems += _contradictions(sheet, matches, header)
    if problems:
        raise InputError(*(Finding(problem, sheet.name, sheet.header_row) for problem in problems))
    return matches


def unused_columns(sheet: Sheet, columns: Sequence[Column]) -> list[Finding]:
    """A warning for each column that is not read, since it may be a misspelt optional one."""
    known = {spelling for column in columns for spelling in column.spellings}
    names = [column.name for column in columns]
    return [
        Finding(
            f"column {typed.strip()} is not used.{did_you_mean(name, names, 0.7)}",
            sheet.name,
            sheet.header_row,
            check=f"{sheet.name} unused",
        )
        for typed, name in zip(sheet.header, _names(sheet, columns), strict=True)
        if name and name not in known
    ]
