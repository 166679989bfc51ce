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
from .marks import READ_AS_MISSING, UNREADABLE_CELLS
from .notation import NumberStyle, Reading, number_style, read_date
from .sheet import Sheet
from .totals_row import drop_totals
from .typed import LIKE_THOUSANDS, MERGED, NOT_ONE_VALUE, TYPED_MARK, UNCOMPUTED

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
NO_VALUE = {
    UNCOMPUTED: "is a formula that was never calculated. Open the workbook in a spreadsheet and save it.",
    MERGED: "is merged with another cell, and cannot share its value. Give each cell its own.",
    NOT_ONE_VALUE: "holds a list or table, not one value.",
}
FAILED_FORMULA = "is a spreadsheet's error. Mend the formula, or clear the cell."
SPREADSHEET_ERROR = r"#[A-Z/0_]+[!?]|#{3,}"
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


def _characters(cells: pa.ChunkedArray) -> tuple[str, str]:
    """The lowest and the highest byte of the text."""
    if cells.type not in (pa.string(), pa.large_string()):
        return "\0", "\xff"
    texts = [np.frombuffer(chunk.buffers()[2] or b"", np.uint8) for chunk in cells.chunks]
    ends = [int(end) for text in texts if len(text) for end in (text.min(), text.max())] or [ord("0")]
    return chr(min(ends)), chr(max(ends))


def _as_typed(code: str) -> str:
    """A code or id that a program wrote as a number. R writes 100000 as 1e+05, where that is exact and shorter."""
    digits = "try_cast(try_cast(v as double) as bigint)::text"
    is_exact = rf"regexp_full_match(v, '\d(\.\d{{1,3}})?e\+(0[5-9]|1[0-4])') and length(v) < length({digits})"
    return f"""list_transform([{code}], lambda v: case
        when contains(v, 'e+') and {is_exact} then {digits}
        when ends_with(v, '{TYPED_MARK}') and regexp_full_match(v, '{LIKE_THOUSANDS}{TYPED_MARK}') then v[:-3]
        else v end)[1]"""


def _read_ahead(batches: Iterator[pa.Table]) -> Iterator[pa.Table]:
    """The next batch is unpacked and parsed while DuckDB takes this one."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = thread.submit(next, batches, None)
            yield batch


def _read_cells(
    connection: DuckDBPyConnection, sheet: Sheet, matches: Sequence[Match], numerals: set[str], signed: set[str]
) -> None:
    """Takes out of `numerals` each column with more in it than digits, points, slashes and minus signs.

    Most columns have no more, and so are spared the costly patterns. Adds to `signed` those that may have a #.
    """
    names = [match.cell for match in matches]
    connection.execute(f"create or replace temp table cells (source_row bigint, {' text, '.join(names)} text)")
    for batch in _read_ahead(sheet.read([match.position for match in matches])):
        cleaned = []
        for match, name in zip(matches, names, strict=True):
            lowest, highest = _characters(batch[name])
            if lowest <= "#":
                signed.add(name)
            if lowest >= "-" and highest <= "9":
                cleaned.append(f"case when {name} >= '0' or {name} not in ({_strings(MISSING)}) then {name} end")
            else:
                numerals.discard(name)
                text = _unless_missing(name) if lowest >= "#" and highest <= "~" else _cleaned(name)
                may_be_number = lowest <= ("." if sheet.has_typed_numbers else "+") and highest >= "e"
                cleaned.append(_as_typed(text) if may_be_number and match.column.kind in (Kind.TEXT, Kind.ID) else text)
        values = ", ".join(f"{value} as {name}" for name, value in zip(names, cleaned, strict=True))
        connection.register("batch", pa.Table.from_batches(batch.to_batches(ROWS_A_THREAD), batch.schema))
        connection.execute(
            f"insert into cells from (select source_row, {values} from batch) "
            f"where {' or '.join(f'{name} is not null' for name in names)}"
        )
        connection.unregister("batch")


def _unshare_merged_amounts(connection: DuckDBPyConnection, sheet: Sheet, matches: Sequence[Match]) -> set[str]:
    """Gives the columns that had any."""
    marked = set()
    for match in matches:
        if match.column.adds_up and (rows := [row for at, row in sheet.merged_copies if at == match.position]):
            update = f"update cells set {match.cell} = ? where source_row in (select unnest(?))"
            connection.execute(update, [MERGED, rows])
            marked.add(match.cell)
    return marked


def _reading(
    connection: DuckDBPyConnection, sheet: Sheet, match: Match, year: str | None, numbers: NumberStyle, is_numeral: bool
) -> Reading:
    cell, kind = match.cell, match.column.kind
    if kind in NUMERIC:
        return numbers.read(cell, is_numeral=is_numeral)
    if kind is Kind.DATE:
        return read_date(connection, cell, sheet.date_origin, year)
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


@dataclass(frozen=True)
class _Fault:
    condition: str  # on a row of `parsed`
    cause: str
    mark: str | None = None  # what stands for the cell, if it is not refused here


def _faults(match: Match, reading: Reading, *, is_signed: bool, defers: bool) -> list[_Fault]:
    cell, value, kind = match.cell, _value(match), match.column.kind
    mark = match.column.unreadable_mark if defers else None
    is_error = f"(starts_with({cell}, '#') and regexp_full_match({cell}, '{SPREADSHEET_ERROR}'))"
    faults = []
    if is_signed:
        faults.append(_Fault(f"{cell} = '{UNCOMPUTED}'", NO_VALUE[UNCOMPUTED]))  # a fault of the whole workbook
        faults.append(_Fault(f"{is_error} and {cell} <> '{UNCOMPUTED}'", FAILED_FORMULA, mark))
    if kind in UNREADABLE:
        whole = f" or {value} <> round({value}) or abs({value}) > 2e9" if kind is Kind.INTEGER else ""
        other = f" and not {is_error}" if is_signed else ""
        faults.append(_Fault(f"{cell} is not null and ({value} is null{whole}){other}", UNREADABLE[kind], mark))
    if reading.ambiguous != "false":
        faults.append(_Fault(reading.ambiguous, AMBIGUOUS_DATE if kind is Kind.DATE else AMBIGUOUS_NUMBER, mark))
    if match.column.need is Need.VALUE:
        is_empty = f"{cell} is null or {_coded_missing(match)}"
        faults.append(_Fault(is_empty, "has no value. Fill it in.", mark if kind is Kind.NUMBER else None))
    return faults


def _coded_missing(match: Match) -> str:
    return f"{_value(match)} in {MISSING_NUMBERS}" if match.column.kind in NUMERIC else "false"


def _survey(connection: DuckDBPyConnection, faults: Mapping[Match, Sequence[_Fault]]) -> tuple[int, list[Match]]:
    """In one pass, the number of rows and the columns that have a fault or a code for missing."""
    conditions = (
        " or ".join([_coded_missing(match), *(f"({fault.condition})" for fault in possible)])
        for match, possible in faults.items()
    )
    tests = ", ".join(f"bool_or({condition})" for condition in conditions)
    rows, *found = connection.execute(f"select count(*), {tests} from parsed").fetchall()[0]
    return rows, [match for match, is_noteworthy in zip(faults, found, strict=True) if is_noteworthy]


def _findings(connection: DuckDBPyConnection, sheet: Sheet, match: Match, fault: _Fault) -> list[Finding]:
    rows = connection.execute(
        f"select source_row, {match.cell}, count(*) over () from parsed where {fault.condition} "
        f"order by source_row limit {ROWS_LISTED}"
    ).fetchall()
    check, outcome = f"{sheet.name} {match.header} {fault.cause}", ""
    if fault.mark:
        check, outcome = f"{UNREADABLE_CELLS} {check}", READ_AS_MISSING
    findings = []
    for row, text, _ in rows:
        shown = "" if text is None or text in NO_VALUE else f" {text[:60]!r}"
        problem = f"{match.header}{shown} {NO_VALUE.get(text, fault.cause)}{outcome}"
        findings.append(Finding(problem, sheet.name, row, check=check))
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


def _typed(column: Column, match: Match | None, faults: Sequence[_Fault]) -> str:
    value = "null"
    if match:
        value = _value(match)
        if match.units[0] != match.units[1]:
            value = f"{value} * {match.units[0]!r}::double / {match.units[1]!r}::double"
            if column.name.endswith("_cm"):  # 0.29 m must fall in the same class as 29 cm
                value = f"round({value}, 9)"
        marks = "".join(f"when {fault.condition} then {fault.mark} " for fault in faults)
        value = f"case {marks}when {_coded_missing(match)} then null else {value} end"
    return f'({value})::{SQL_TYPES[column.kind]} as "{column.name}"'


def _parse(
    connection: DuckDBPyConnection, sheet: Sheet, matches: Sequence[Match], numerals: set[str]
) -> dict[Match, Reading]:
    """Makes the temporary view `parsed`, which has each cell and its value."""
    numeric = [match.cell for match in matches if match.column.kind in NUMERIC]
    marked = [cell for cell in numeric if sheet.semicolons or cell not in numerals]
    numbers = number_style(connection, marked, sheet.semicolons, sheet.has_typed_numbers)
    year = next((match.cell for match in matches if match.column.name in ("year", "est_year")), None)
    readings = {match: _reading(connection, sheet, match, year, numbers, match.cell in numerals) for match in matches}
    values = [
        f"{reading.value} as {_value(match)}" for match, reading in readings.items() if _value(match) != match.cell
    ]
    connection.execute(f"create or replace temp view parsed as select {', '.join(['*', *values])} from cells")
    return readings


def convert(
    connection: DuckDBPyConnection, sheet: Sheet, columns: Sequence[Column], *, defers: bool = False
) -> Converted:
    """Reads the sheet into the temporary view `typed`: `source_row` and every column, present or not.

    `defers` marks an unreadable measurement, and leaves it to dbt to refuse it if an estimate uses it.
    """
    matches = match_header(sheet, columns)
    refusals, numerals = [], {match.cell for match in matches}
    signed: set[str] = set()
    try:
        _read_cells(connection, sheet, matches, numerals, signed)
    except InputError as error:
        refusals = error.findings
    signed |= _unshare_merged_amounts(connection, sheet, matches)
    readings = _parse(connection, sheet, matches, numerals - signed)
    warnings = drop_totals(connection, sheet.name, {match: _value(match) for match in matches})

    possible = {m: _faults(m, reading, is_signed=m.cell in signed, defers=defers) for m, reading in readings.items()}
    rows, noteworthy = _survey(connection, possible)
    marked: dict[str, list[_Fault]] = {column.name: [] for column in columns}
    for match in noteworthy:
        for fault in possible[match]:
            if found := _findings(connection, sheet, match, fault):
                (warnings if fault.mark else refusals).extend(found)
                marked[match.column.name].append(fault)
    if refusals:
        raise InputError(*sorted(refusals, key=lambda finding: finding.source_row or float("inf")))

    by_name = {match.column.name: match for match in matches}
    typed = ", ".join(_typed(column, by_name.get(column.name), marked[column.name]) for column in columns)
    connection.execute(f"create or replace temp view typed as select source_row, {typed} from parsed")
    warnings += [warning for match in noteworthy for warning in _coded_missing_warnings(connection, sheet, match)]
    return Converted(rows=rows, present=frozenset(by_name), warnings=warnings)
