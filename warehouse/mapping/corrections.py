"""Corrects and excludes records in a sheet's text, before anything else reads it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import pyarrow as pa
import pyarrow.compute as pc

from ..columns import plain_name
from ..findings import Finding, InputError, count
from ..readers.sheet import Sheet, cell_column
from ..state import AppliedCorrection
from .cells import as_shown, batches, column, is_among, is_filled, is_named, named_positions, position, with_column
from .rules import SETTINGS_FILE, Correction

CHECK = "corrections"


@dataclass(frozen=True)
class Matched:
    """The rows of one sheet that a correction names, as the file has them."""

    correction: Correction
    rows: pa.Table

    @property
    def row_numbers(self) -> list[int]:
        return sorted(self.rows["source_row"].to_pylist())


def _has_value(cells: pa.ChunkedArray, value: str | None) -> pa.ChunkedArray:
    """4.50 is 4.5, since a workbook shows digits that it does not store."""

    def shortest(texts: pa.Array) -> pa.Array:
        return pc.replace_substring_regex(as_shown(texts), r"^(-?\d+)(?:(\.\d*[1-9])0*|\.0*)$", r"\1\2")

    return is_among(shortest(cells), shortest(pa.array([value], pa.string())).to_pylist())


def matched(sheet: Sheet, corrections: Sequence[Correction]) -> list[Matched]:
    """For each correction that names the sheet and columns that it has. Corrections see no other's changes."""
    header = set(sheet.plain_header)
    named = [each for each in corrections if is_named(sheet, each.patterns)]
    named = [each for each in named if header.issuperset(map(plain_name, each.where))]
    if not named:
        return []
    tests = [{position(sheet, name, each.name): value for name, value in each.where.items()} for each in named]
    found: list[list[pa.Table]] = [[] for _ in named]
    for batch in batches(sheet, named_positions(sheet)):
        for correction, where, parts in zip(named, tests, found, strict=True):
            rows = batch.filter(pc.equal(batch["source_row"], correction.row)) if correction.row else batch
            for at, value in where.items():
                rows = rows.filter(_has_value(column(rows, at), value))
            if len(rows := rows.filter(is_filled(rows))):
                cells = {cell_column(at): column(rows, at) for at in named_positions(sheet)}
                parts.append(pa.table(cells | {"source_row": rows["source_row"].cast(pa.int64())}))
    return [Matched(each, pa.concat_tables(parts)) for each, parts in zip(named, found, strict=True) if parts]


def _refuse_overlaps(sheet: Sheet, matches: Sequence[Matched]) -> None:
    """The appendix would list a change that had no effect."""
    changes: dict[int, list[Correction]] = {}
    for match in matches:
        for row in match.row_numbers:
            for other in changes.setdefault(row, []):
                columns = [set(map(plain_name, each.values)) for each in (other, match.correction)]
                if not all(columns) or columns[0] & columns[1]:
                    problem = f"{other.name} and {match.correction.name} in {SETTINGS_FILE} both change it. Keep one."
                    raise InputError(Finding(problem, sheet.name, row))
            changes[row].append(match.correction)


def corrected(sheet: Sheet, matches: Sequence[Matched]) -> Sheet:
    if not matches:
        return sheet
    _refuse_overlaps(sheet, matches)
    excluded = pa.array([row for each in matches if not each.correction.values for row in each.row_numbers], pa.int64())
    edits = [
        (position(sheet, name, each.correction.name), pa.array(each.row_numbers), value or "")
        for each in matches
        for name, value in each.correction.values.items()
    ]

    def edited(batch: pa.Table, edit: tuple[int, pa.Array, str]) -> pa.Table:
        at, rows, value = edit
        return with_column(batch, at, pc.if_else(pc.is_in(batch["source_row"], rows), value, column(batch, at)))

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        for batch in sheet.read(positions):
            kept = batch.filter(pc.invert(pc.is_in(batch["source_row"], excluded)))
            yield reduce(edited, [edit for edit in edits if edit[0] in positions], kept)

    set_cells = {(at, row) for at, rows, _ in edits for row in rows.to_pylist()}
    return replace(sheet, read=read, merged_copies=tuple(cell for cell in sheet.merged_copies if cell not in set_cells))


def excluded_rows(sheet: Sheet, match: Matched) -> Sheet:
    """A sheet of nothing but the rows that a correction takes out."""
    return replace(
        sheet, read=lambda positions: iter([match.rows.select([*map(cell_column, positions), "source_row"])])
    )


def miscounts(
    corrections: Sequence[Correction], applied: Sequence[AppliedCorrection]
) -> tuple[list[Finding], list[Finding]]:
    """The errors and the warnings. No value is quoted, since warnings are printed in reports."""
    errors, warnings = [], []
    for each in corrections:
        places = [place for place in applied if place.number == each.number]
        found, said = sum(place.row_count for place in places), count(each.matches, "row")
        if found > each.matches:
            listed = "; ".join(f"{at.row_count:,} in {at.source_file}, from row {at.source_row}" for at in places)
            advice = f"Name more columns under `where`, or write `matches: {found}`."
            errors.append(
                Finding(f"{each.name} is for {said} but matches {found:,}: {listed}. {advice}", SETTINGS_FILE)
            )
        elif not found:
            problem = (
                f"{each.name} matches no row of {', '.join(each.patterns)} by {', '.join(each.where)}, and changes "
                "nothing. Check its file, columns and values, or remove it if the record has been mended."
            )
            warnings.append(Finding(problem, SETTINGS_FILE, check=CHECK))
        elif found < each.matches:
            warnings.append(Finding(f"{each.name} is for {said} but matches {found:,}.", SETTINGS_FILE, check=CHECK))
    return errors, warnings
