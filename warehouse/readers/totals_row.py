"""Takes a row of totals at the end of a sheet, with any subtotals, out of the temporary table `cells`."""

import math
import re
from collections.abc import Mapping, Sequence

from duckdb import DuckDBPyConnection

from ..columns import Kind, Need
from ..findings import Finding, count
from .headers import Match
from .typed import MERGED

LABEL = r"(?i)(.* )?((sub-?)?totals?|totaux|sum|summe|gesamt)( .*|:)?"
FREELY_NAMED = ("component", "index_name", "stock", "survey", "note")  # a series may be called total
ROUNDING = 0.005


def _is_no_record(last: Mapping[Match, str | None], labelled: Sequence[Match]) -> bool:
    lacks_a_key = any(
        cell in (None, MERGED) and match.column.need is Need.VALUE and match.column.kind is not Kind.NUMBER
        for match, cell in last.items()
    )
    return lacks_a_key or any(match.column.kind not in (Kind.TEXT, Kind.ID) for match in labelled)


def drop_totals(connection: DuckDBPyConnection, name: str, values: Mapping[Match, str]) -> list[Finding]:
    """`values` names each match's column in the view `parsed`. Gives the warnings.

    A row of totals shows two of three signs: it says so, it adds up the other rows, and it cannot be a record.
    """
    matches = list(values)
    found = connection.execute(
        f"select source_row, {', '.join(match.cell for match in matches)} from cells "
        "where source_row = (select max(source_row) from cells)"
    ).fetchall()
    if not found:
        return []
    row, last = found[0][0], dict(zip(matches, found[0][1:], strict=True))
    worded = [match for match, cell in last.items() if re.fullmatch(LABEL, cell or "")]
    labelled = [match for match in worded if match.column.name not in FREELY_NAMED]
    is_no_record = _is_no_record(last, labelled)
    is_called_total = bool(worded if is_no_record else labelled)
    if not labelled and not is_no_record:
        return []
    labels = [f"coalesce(regexp_full_match({match.cell}, '{LABEL}'), false)" for match in labelled]
    is_total = " or ".join([f"source_row = {row}", *labels])
    sums = [
        connection.execute(
            f"select sum({value}) filter (source_row = {row}), sum({value}) filter (not ({is_total})), "
            f"count({value}) filter (not ({is_total})) from parsed"
        ).fetchall()[0]
        for match, value in values.items()
        if match.column.adds_up
    ]
    agreeing = [math.isclose(total, parts, rel_tol=ROUNDING) for total, parts, rows in sums if total and rows > 1]
    adds_up = any(agreeing)
    if is_called_total + is_no_record + adds_up < 2:
        doubt = "the row is called a total, but is not the sum of the others. It is loaded as a record."
        return [Finding(doubt, name, row)] if labelled and agreeing else []
    dropped = connection.execute(f"delete from cells where {is_total}").fetchall()[0][0]
    problem = "the row of totals is not loaded"
    if dropped > 1:
        problem += f", nor {count(dropped - 1, 'row')} of subtotals"
    if agreeing and not adds_up:
        problem += ". It is not the sum of the rows above, so check that none is missing"
    return [Finding(f"{problem}.", name, row)]
