"""Turns a sheet's text into typed values, and reports every value that cannot be read."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from ..columns import SQL_TYPES, Column, Kind, Need
from ..findings import Finding, InputError, count
from .headers import Match, match_header
from .notation import NumberStyle, Reading, number_style, read_date
from .sheet import Sheet

MISSING = ["", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "\\n", ".", "-", "--", "–", "—"]
MISSING_NUMBERS = (-999, -9999, -99999)
TRUE, FALSE = ["true", "t", "yes", "y", "1", "1.0"], ["false", "f", "no", "n", "0", "0.0"]
ROWS_LISTED = 100
ROWS_A_THREAD = 122_880  # one of DuckDB's row groups
NUMERIC = (Kind.NUMBER, Kind.INTEGER)

UNREADABLE = {
    Kind.ID: "looks like a long id that a spreadsheet has rounded. Export the column again as text.",
    Kind.INTEGER: "is not a whole number.",
    Kind.NUMBER: "is not a number, or is not written like the file's other numbers.",
    Kind.BOOLEAN: "is neither yes nor no. Write yes, no, true, false, 1 or 0.",
    Kind.DATE: "is not a date, or is not written like the file's other dates. Write it as 2024-03-15.",
}
AMBIGUOUS_NUMBER = (
    "may have a decimal mark or a thousands separator, and the file's other numbers do not show which. "
    "Save the file with commas between values, decimal points and no thousands separators."
)
AMBIGUOUS_DATE = "may have the day or the month first. Write dates as 2024-03-15."


@dataclass(frozen=True)
class Converted:
    """What `convert` left in the temporary view `typed`."""

    rows: int
    present: frozenset[str]
    warnings: list[Finding]


def _strings(values: Sequence[str]) -> str:
    return ", ".join(f"'{value}'" for value in values)


def _unless_missing(text: str) -> str:
    return f"case when lower({text}) not in ({_strings(MISSING)}) then {text} end"


def _cleaned(cell: str) -> str:
    """The cell without surrounding space or quotes, with accents composed, and NULL for any spelling of 'missing'."""
    padded = f"regexp_matches({cell}, '^[\\s\"\\x{{a0}}\\x{{feff}}]|[\\s\\x{{a0}}]$')"
    trimmed = f"trim({cell}, e' \\t\\r\\n' || chr(160) || chr(65279))"
    text = f"case when {padded} then regexp_replace({trimmed}, '^\"(.*)\"$', '\\1') else {cell} end"
    return f"list_transform([nfc_normalize({text})], lambda v: {_unless_missing('v')})[1]"


def _has_only(cells: pa.ChunkedArray, first: str, last: str) -> bool:
    """Whether all characters lie in this range of ASCII."""
    if cells.type not in (pa.string(), pa.large_string()):
        return False
    texts = [np.frombuffer(chunk.buffers()[2] or b"", np.uint8) for chunk in cells.chunks]
    return all(ord(first) <= text.min() and text.max() <= ord(last) for text in texts if len(text))


def _read_ahead(batches: Iterator[pa.Table]) -> Iterator[pa.Table]:
    """The next batch is unpacked and parsed while DuckDB takes this one."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = thread.submit(next, batches, None)
            yield batch


def _read_cells(connection: DuckDBPyConnection, sheet: Sheet, matches: Sequence[Match], numerals: set[str]) -> None:
    """Takes out of `numerals` each column with more in it than digits, points, slashes and minus signs.

    Most columns have no more, and so are spared the costly patterns.
    """
    names = [match.cell for match in matches]
    connection.execute(f"create or replace temp table cells (source_row bigint, {' text, '.join(names)} text)")
    for batch in _read_ahead(sheet.read([match.position for match in matches])):
        cleaned = []
        for name in names:
            if _has_only(batch[name], "-", "9"):
                cleaned.append(f"case when {name} >= '0' or {name} not in ({_strings(MISSING)}) then {name} end")
            else:
                numerals.discard(name)
                is_bare = _has_only(batch[name], "#", "~")
                cleaned.append(_unless_missing(name) if is_bare else _cleaned(name))
        values = ", ".join(f"{value} as {name}" for name, value in zip(names, cleaned, strict=True))
        connection.register("batch", pa.Table.from_batches(batch.to_batches(ROWS_A_THREAD), batch.schema))
        connection.execute(
            f"insert into cells from (select source_row, {values} from batch) "
            f"where {' or '.join(f'{name} is not null' for name in names)}"
        )
        connection.unregister("batch")


def _reading(connection: DuckDBPyConnection, match: Match, numbers: NumberStyle, is_numeral: bool) -> Reading:
    cell, kind = match.cell, match.column.kind
    if kind in NUMERIC:
        return numbers.read(cell, is_numeral=is_numeral)
    if kind is Kind.DATE:
        return read_date(connection, cell)
    if kind is Kind.BOOLEAN:
        return Reading(
            f"case when lower({cell}) in ({_strings(TRUE)}) then true "
            f"when lower({cell}) in ({_strings(FALSE)}) then false end"
        )
    if kind is Kind.ID and not is_numeral:
        return Reading(f"case when not regexp_full_match({cell}, '\\d([.,]\\d+)?[eE]\\+\\d+') then {cell} end")
    return Reading(cell)


def _value(match: Match) -> str:
    """The column of `parsed` that has the cell's value."""
    return match.cell if match.column.kind is Kind.TEXT else f"{match.cell}_value"


def _faults(match: Match, reading: Reading) -> list[tuple[str, str]]:
    """Conditions on a row of `parsed` that refuse it, each with its cause."""
    cell, value, kind = match.cell, _value(match), match.column.kind
    faults = []
    if kind in UNREADABLE:
        whole = f" or {value} <> round({value}) or abs({value}) > 2e9" if kind is Kind.INTEGER else ""
        faults.append((f"{cell} is not null and ({value} is null{whole})", UNREADABLE[kind]))
    if reading.ambiguous != "false":
        faults.append((reading.ambiguous, AMBIGUOUS_DATE if kind is Kind.DATE else AMBIGUOUS_NUMBER))
    if match.column.need is Need.VALUE:
        faults.append((f"{cell} is null or {_coded_missing(match)}", "has no value. Fill it in."))
    return faults


def _coded_missing(match: Match) -> str:
    return f"{_value(match)} in {MISSING_NUMBERS}" if match.column.kind in NUMERIC else "false"


def _survey(connection: DuckDBPyConnection, readings: Mapping[Match, Reading]) -> tuple[int, list[Match]]:
    """In one pass, the number of rows and the columns that have a fault or a code for missing."""
    conditions = (
        " or ".join([_coded_missing(match), *(f"({condition})" for condition, _ in _faults(match, reading))])
        for match, reading in readings.items()
    )
    tests = ", ".join(f"bool_or({condition})" for condition in conditions)
    rows, *found = connection.execute(f"select count(*), {tests} from parsed").fetchall()[0]
    return rows, [match for match, is_noteworthy in zip(readings, found, strict=True) if is_noteworthy]


def _refusals(connection: DuckDBPyConnection, sheet: Sheet, match: Match, reading: Reading) -> list[Finding]:
    findings = []
    for condition, cause in _faults(match, reading):
        rows = connection.execute(
            f"select source_row, {match.cell}, count(*) over () from parsed where {condition} "
            f"order by source_row limit {ROWS_LISTED}"
        ).fetchall()
        check = f"{sheet.name} {match.header} {cause}"
        for row, text, _ in rows:
            shown = "" if text is None else f" {text[:60]!r}"
            findings.append(Finding(f"{match.header}{shown} {cause}", sheet.name, row, check=check))
        if rows and (more := rows[0][2] - len(rows)):
            findings.append(Finding(f"{match.header} has the same fault in {count(more, 'more row')}.", sheet.name))
    return findings


def _coded_missing_warnings(connection: DuckDBPyConnection, sheet: Sheet, match: Match) -> list[Finding]:
    rows = connection.execute(
        f"select {match.cell}, min(source_row), count(*) from parsed where {_coded_missing(match)} "
        "group by 1 order by 2"
    ).fetchall()
    return [
        Finding(f"{match.header} {text} is read as missing ({count(rows, 'row')}).", sheet.name, row)
        for text, row, rows in rows
    ]


def _typed(column: Column, match: Match | None) -> str:
    value = "null"
    if match:
        value = _value(match)
        if match.units[0] != match.units[1]:
            value = f"{value} * {match.units[0]!r}::double / {match.units[1]!r}::double"
            if column.name.endswith("_cm"):  # 0.29 m must fall in the same class as 29 cm
                value = f"round({value}, 9)"
        value = f"case when {_coded_missing(match)} then null else {value} end"
    return f'({value})::{SQL_TYPES[column.kind]} as "{column.name}"'


def convert(connection: DuckDBPyConnection, sheet: Sheet, columns: Sequence[Column]) -> Converted:
    """Reads the sheet into the temporary view `typed`: `source_row` and every column, present or not."""
    matches = match_header(sheet, columns)
    findings, numerals = [], {match.cell for match in matches}
    try:
        _read_cells(connection, sheet, matches, numerals)
    except InputError as error:
        findings = error.findings
    numeric = [match for match in matches if match.column.kind in NUMERIC]
    numbers = number_style(
        connection,
        [match.cell for match in numeric if sheet.semicolons or match.cell not in numerals],
        sheet.semicolons,
    )
    readings = {match: _reading(connection, match, numbers, match.cell in numerals) for match in matches}
    values = [
        f"{reading.value} as {_value(match)}" for match, reading in readings.items() if _value(match) != match.cell
    ]
    connection.execute(f"create or replace temp view parsed as select {', '.join(['*', *values])} from cells")

    rows, noteworthy = _survey(connection, readings)
    for match in noteworthy:
        findings += _refusals(connection, sheet, match, readings[match])
    if findings:
        raise InputError(*sorted(findings, key=lambda finding: finding.source_row or float("inf")))

    by_name = {match.column.name: match for match in matches}
    typed = ", ".join(_typed(column, by_name.get(column.name)) for column in columns)
    connection.execute(f"create or replace temp view typed as select source_row, {typed} from parsed")
    return Converted(
        rows=rows,
        present=frozenset(by_name),
        warnings=[warning for match in noteworthy for warning in _coded_missing_warnings(connection, sheet, match)],
    )
